// Walks the members and elements of two tags together, and says which members are presets.
#include "tools/workbench/compare/tag_values.hpp"

#include "ladder/types/format.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools::compare {
namespace {

using ladder::Address;
using ladder::Shape;
using ladder::Type;

constexpr std::size_t most_values_listed = 100; // Of one tag.

// Besides PRE, the members that an engineer sets and that no instruction changes.
constexpr auto presets_by_type = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"CONTROL", " LEN "},
    {"PID",
     " KP KI KD UPD DB MAXS MINS MAXO MINO MAXI MINI MAXCV MINCV MAXTIE MINTIE PVH PVL DVP DVN"
     " PVDB DVDB PE CA DOE NDF NOBC NOZC PVT CL CT "},
    {"PID_ENHANCED", " PGAIN IGAIN DGAIN "},
    {"MBTransaction", " POLLINTERVAL TRANSTYPE UID BEGINADDRESS COUNT LOCALOFFSET "},
});

bool is_preset(const Type& type, const ladder::Member& member) {
    return ladder::same_name(member.name, "PRE") ||
           std::ranges::any_of(presets_by_type, [&](const auto& each) {
               return ladder::same_name(each.first, type.name) &&
                      each.second.find(" " + ladder::upper(member.name) + " ") !=
                          std::string_view::npos;
           });
}

// Decorated data leaves out the local tags of an Add-On Instruction's instance.
bool gives_local_tags(const ladder::Tag& tag) {
    const auto& data = tag.source->data;
    return data && data->front().format <= ladder::model::Data::Format::raw;
}

// "[1,2]" for the element with that number.
std::string subscripts_of(const Shape& array, std::uint64_t element) {
    std::string text;
    for (std::size_t i = array.rank(); i-- > 0; element /= array.dimensions[i]) {
        text.insert(0, fmt::format("{}{}", i == 0 ? "[" : ",",
                                   i == 0 ? element : element % array.dimensions[i]));
    }
    return text + "]";
}

class ValueWalker {
  public:
    ValueWalker(TagVersion before, TagVersion after, std::vector<Detail>& details)
        : version_(after.version), before_(before.version.image_of(*before.tag.scope)),
          after_(after.version.image_of(*after.tag.scope)), details_(details),
          name_(after.tag.name),
          has_local_tags_(gives_local_tags(before.tag) && gives_local_tags(after.tag)) {}

    // A value in one of the versions.
    struct Part {
        Address address = 0;
        Shape shape;
    };

    void walk(Part before, Part after, bool all) {
        if (before.shape.rank() != after.shape.rank() ||
            (!all && presets_in(*after.shape.type).empty())) {
            return;
        }
        if (after.shape.is_array()) {
            walk_elements(before, after, all);
        } else if (is_leaf(before.shape) && is_leaf(after.shape)) {
            compare_leaves(before_.data.data(), before, after_.data.data(), after);
        } else if (all) {
            for (const ladder::Member& member : after.shape.type->members) {
                walk_member(before, after, member, true);
            }
        } else {
            for (const ladder::Member* member : presets_in(*after.shape.type)) {
                walk_member(before, after, *member, false);
            }
        }
    }

    void finish() {
        if (found_ > most_values_listed) {
            details_.push_back({"Further values that differ", std::nullopt,
                                std::to_string(found_ - most_values_listed)});
        }
    }

  private:
    // A member's name, or else the number of an array's element.
    struct Step {
        std::string_view member;
        Shape array;
        std::uint64_t element = 0;
    };

    static bool is_leaf(const Shape& shape) {
        return shape.scalar() != ladder::Scalar::none || shape.is_string();
    }

    // The members that are presets or hold some.
    const std::vector<const ladder::Member*>& presets_in(const Type& type) {
        const auto [entry, is_new] = presets_.try_emplace(&type);
        for (std::size_t i = 0; is_new && i < type.members.size(); ++i) {
            const ladder::Member& member = type.members[i];
            if (is_preset(type, member) || !presets_in(*member.shape.type).empty()) {
                entry->second.push_back(&member);
            }
        }
        return entry->second;
    }

    bool is_local_tag(const Type& type, const ladder::Member& member) {
        const auto [entry, is_new] = is_local_.try_emplace(&member, false);
        if (is_new) {
            const auto& scopes = version_.executable().symbols.add_ons;
            const auto scope = std::ranges::find(scopes, &type, &ladder::Scope::instance);
            const ladder::Tag* tag = scope == scopes.end() ? nullptr : scope->find(member.name);
            entry->second = tag != nullptr && tag->source != nullptr &&
                            tag->source->usage == ladder::model::Usage::local;
        }
        return entry->second;
    }

    void walk_member(Part before, Part after, const ladder::Member& member, bool all) {
        const Type& type = *after.shape.type;
        const ladder::Member* old = before.shape.type->find(member.name);
        if (old == nullptr || member.hidden ||
            (type.origin == Type::Origin::add_on && !has_local_tags_ &&
             is_local_tag(type, member))) {
            return;
        }
        const Part was{before.address + old->offset, old->shape};
        const Part is{after.address + member.offset, member.shape};
        steps_.push_back({.member = member.name});
        if (!is_preset(type, member)) {
            walk(was, is, all);
        } else if (was.shape == is.shape && is.shape.scalar() == ladder::Scalar::dint) {
            compare_presets(was, is);
        } else {
            walk(was, is, true);
        }
        steps_.pop_back();
    }

    // If only the first dimension differs, the elements that both have are at the same places.
    void walk_elements(Part before, Part after, bool all) {
        if (before.shape.dimensions[1] != after.shape.dimensions[1] ||
            before.shape.dimensions[2] != after.shape.dimensions[2]) {
            return;
        }
        const auto element = [](Part array, std::uint64_t index) {
            return Part{array.address + static_cast<Address>(index * array.shape.type->bits),
                        array.shape.element()};
        };
        steps_.push_back({.array = after.shape});
        const std::uint64_t count = std::min(before.shape.count(), after.shape.count());
        for (std::uint64_t i = 0; i < count; ++i) {
            steps_.back().element = i;
            walk(element(before, i), element(after, i), all);
        }
        steps_.pop_back();
    }

    // A preset that only rungs give, in both versions, is reported with those rungs.
    void compare_presets(Part before, Part after) {
        const std::uint8_t* old_memory = before_.holding_preset(before.address);
        const std::uint8_t* new_memory = after_.holding_preset(after.address);
        if (old_memory != before_.with_presets || new_memory != after_.with_presets) {
            compare_leaves(old_memory, before, new_memory, after);
        }
    }

    void compare_leaves(const std::uint8_t* old_memory, Part before, const std::uint8_t* new_memory,
                        Part after) {
        std::string was = ladder::format_value(old_memory, before.address, before.shape);
        std::string is = ladder::format_value(new_memory, after.address, after.shape);
        if (was == is || ++found_ > most_values_listed) {
            return;
        }
        std::string path = name_;
        for (const Step& step : steps_) {
            path += step.member.empty() ? subscripts_of(step.array, step.element)
                                        : "." + std::string(step.member);
        }
        details_.push_back({std::move(path), std::move(was), std::move(is)});
    }

    const Version& version_;
    const Image& before_;
    const Image& after_;
    std::vector<Detail>& details_;
    const std::string& name_;
    bool has_local_tags_;
    std::vector<Step> steps_; // From the tag to the value that is being compared.
    std::size_t found_ = 0;
    std::map<const Type*, std::vector<const ladder::Member*>> presets_;
    std::map<const ladder::Member*, bool> is_local_;
};

} // namespace

void compare_tag_values(TagVersion before, TagVersion after, bool all,
                        std::vector<Detail>& details) {
    ValueWalker walker(before, after, details);
    walker.walk({before.tag.address, before.tag.shape}, {after.tag.address, after.tag.shape}, all);
    walker.finish();
}

} // namespace rungtime::tools::compare
