// Matches the tags of two versions of a project, and plans the copies between their memories.
#include "ladder/types/carry.hpp"

#include "ladder/types/format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

namespace rungtime::ladder {
namespace {

// Whether the member is a setting, so that an edit to it in the file wins over the running value.
bool is_setting(const Type& owner, const Member& member) {
    if (owner.name == "MESSAGE") {
        return !member.overlay;
    }
    return owner.name == "CONTROL"
               ? member.name == "LEN"
               : (owner.name == "TIMER" || owner.name == "COUNTER") && member.name == "PRE";
}

bool lies_in(const Member& part, const Member& host) {
    return part.offset >= host.offset && part.offset < host.offset + host.shape.bits();
}

// Plans the copies for one pair of projects.
class Matcher {
  public:
    Matcher(const TagLayout& before, const TagLayout& after, std::vector<Carry::Copy>& copies,
            std::vector<std::string>& losses)
        : before_(before), after_(after), copies_(copies), losses_(losses) {}

    // Plans the copy of one value. `path` names it in messages, with [] in place of each subscript,
    // so that a loss in every element of an array is reported once.
    void match(const std::string& path, const Shape& old, Address from, const Shape& now,
               Address to) {
        const Type& type = *now.type;
        if (!same_name(old.type->name, type.name) || old.type->scalar != type.scalar ||
            old.rank() != now.rank() || (old.type->capacity == 0) != (type.capacity == 0)) {
            lose(fmt::format("{} has changed from {} to {}", path, old.name(), now.name()));
        } else if (now.is_array()) {
            match_elements(path, old, from, now, to);
        } else if (is_alike(*old.type, type) && !has_edit(now, from, to)) {
            copy(from, to, type.bits);
        } else if (type.capacity > 0 && type.capacity < old.type->capacity) {
            lose(fmt::format("{} now holds only {} characters", path, type.capacity));
        } else if (type.capacity > 0) {
            copy(from, to, string_data_offset + (std::uint64_t{8} * old.type->capacity));
        } else {
            match_members(path, *old.type, from, type, to);
        }
    }

    // Reports a loss, unless the same words have been reported.
    void lose(std::string text) {
        if (told_.insert(text).second) {
            losses_.push_back(std::move(text));
        }
    }

  private:
    void copy(Address from, Address to, std::uint64_t bits) {
        if (!copies_.empty() && !copies_.back().unless &&
            copies_.back().from + copies_.back().bits == from &&
            copies_.back().to + copies_.back().bits == to) {
            copies_.back().bits += bits;
        } else {
            copies_.push_back({.from = from, .to = to, .bits = bits});
        }
    }

    // Whether the two types have the same members in the same places.
    bool is_alike(const Type& old, const Type& now) {
        const auto known = alike_.find({&old, &now});
        if (known != alike_.end() || &old == &now) {
            return &old == &now || known->second;
        }
        return alike_[{&old, &now}] =
                   old.bits == now.bits && old.scalar == now.scalar &&
                   old.capacity == now.capacity &&
                   std::ranges::equal(
                       old.members, now.members, [&](const Member& a, const Member& b) {
                           return same_name(a.name, b.name) && a.offset == b.offset &&
                                  a.shape.dimensions == b.shape.dimensions &&
                                  same_name(a.shape.type->name, b.shape.type->name) &&
                                  is_alike(*a.shape.type, *b.shape.type);
                       });
    }

    // Whether the two files give a structure or a setting different values. The shapes are alike.
    [[nodiscard]] bool differs(const Shape& shape, Address from, Address to) const {
        return shape.bits() >= 8 &&
               std::memcmp(&before_.starting_values[from / 8], &after_.starting_values[to / 8],
                           shape.bytes()) != 0;
    }
    [[nodiscard]] bool has_edit(const Shape& shape, Address from, Address to) const {
        return shape.type->scalar == Scalar::none && shape.type->capacity == 0 &&
               differs(shape, from, to);
    }

    void match_elements(const std::string& path, const Shape& old, Address from, const Shape& now,
                        Address to) {
        std::array<std::uint32_t, 3> shared{};
        for (std::size_t i = 0; i < shared.size(); ++i) {
            shared[i] = std::max(std::min(old.dimensions[i], now.dimensions[i]), 1U);
            if (now.dimensions[i] < old.dimensions[i]) {
                lose(
                    fmt::format("{} has shrunk from {} to {}, and keeps the elements that are left",
                                path, old.name(), now.name()));
            }
        }
        if (old.dimensions == now.dimensions && is_alike(*old.type, *now.type) &&
            !has_edit(now, from, to)) {
            copy(from, to, now.bits());
            return;
        }
        const std::string element = path + "[]";
        for (std::uint32_t n = 0; n < shared[0] * shared[1] * shared[2]; ++n) {
            const auto offset = [&](const Shape& shape) {
                const std::uint32_t row =
                    (n / shared[2] / shared[1] * std::max(shape.dimensions[1], 1U)) +
                    (n / shared[2] % shared[1]);
                return ((row * std::max(shape.dimensions[2], 1U)) + (n % shared[2])) *
                       shape.type->bits;
            };
            match(element, old.element(), from + offset(old), now.element(), to + offset(now));
        }
    }

    // Whether the member is only padding, or the hidden host of some BOOLs.
    static bool is_packing(const Type& type, const Member& member) {
        return member.hidden && (member.name.empty() || member.name.starts_with("ZZZZZZZZZZ") ||
                                 std::ranges::any_of(type.members, [&](const Member& other) {
                                     return &other != &member && lies_in(other, member);
                                 }));
    }

    // Whether the old version, which did not know the type's layout, took a narrower integer for a
    // DINT. The DINT's low bits are then its value.
    static bool was_inferred(const Member& was, const Member& now) {
        return was.shape.scalar() == Scalar::dint && is_integer(now.shape.scalar()) &&
               now.shape.bits() < 32;
    }

    // A corrected layout can make a BOOL that was stored by itself a bit of another member, as DN
    // is of FLAGS. That leaves two saved values for one bit, and the one that changed is right.
    // Gives the value that both started with, if `was` is such a BOOL and they agreed.
    [[nodiscard]] std::optional<bool> shared_start(const Type& old, Address from, const Member& was,
                                                   const Type& now, const Member& bit) const {
        if (now.origin != Type::Origin::predefined || was.shape.scalar() != Scalar::boolean ||
            bit.shape.scalar() != Scalar::boolean) {
            return std::nullopt;
        }
        const auto host = std::ranges::find_if(now.members, [&](const Member& each) {
            return is_integer(each.shape.scalar()) && lies_in(bit, each);
        });
        const Member* old_host = host == now.members.end() ? nullptr : old.find(host->name);
        if (old_host == nullptr || old_host->shape.bits() != host->shape.bits() ||
            lies_in(was, *old_host)) {
            return std::nullopt;
        }
        const std::uint8_t* values = before_.starting_values.data();
        const bool start = load_bit(values, from + was.offset);
        return start == load_bit(values, from + old_host->offset + (bit.offset - host->offset))
                   ? std::optional(start)
                   : std::nullopt;
    }

    // If the type has changed, the hidden hosts of its BOOLs are not copied, since the BOOLs may
    // have moved.
    void match_members(const std::string& path, const Type& old, Address from, const Type& now,
                       Address to) {
        const bool alike = is_alike(old, now);
        // A BOOL may have become a bit of another member, and must then be written after that one.
        for (const bool bits : {false, true}) {
            for (const Member& was : old.members) {
                if (bits != (!alike && was.shape.scalar() == Scalar::boolean)) {
                    continue;
                }
                const Member* member =
                    alike ? &now.members[static_cast<std::size_t>(&was - old.members.data())]
                          : now.find(was.name);
                if (!alike && is_packing(old, was)) {
                    continue;
                }
                const std::string name = path + "." + was.name;
                if (member == nullptr) {
                    lose(name + " is gone");
                } else if (alike && is_setting(now, *member) &&
                           differs(member->shape, from + was.offset, to + member->offset)) {
                    lose(name + " was edited, and takes its new value");
                } else if (now.origin == Type::Origin::predefined && was_inferred(was, *member)) {
                    copy(from + was.offset, to + member->offset, member->shape.bits());
                } else if (const auto start =
                               alike ? std::nullopt : shared_start(old, from, was, now, *member)) {
                    copies_.push_back({from + was.offset, to + member->offset, 1, start});
                } else if (!alike || !member->overlay) {
                    match(name, was.shape, from + was.offset, member->shape, to + member->offset);
                }
            }
        }
    }

    const TagLayout& before_;
    const TagLayout& after_;
    std::vector<Carry::Copy>& copies_;
    std::vector<std::string>& losses_;
    std::map<std::pair<const Type*, const Type*>, bool> alike_;
    std::set<std::string> told_;
};

} // namespace

TagLayout layout_of(const Symbols& symbols, std::span<const std::uint8_t> starting_values) {
    TagLayout layout{.starting_values = starting_values};
    for (const Tag* tag : symbols.stored) {
        if (tag->source != nullptr) {
            layout.tags.push_back(
                {tag->full_name(), tag->shape, tag->address, tag->source->constant});
        }
    }
    return layout;
}

Carry::Carry(const TagLayout& before, const TagLayout& after) {
    NameMap<const TagLayout::Entry*> by_name;
    by_name.reserve(after.tags.size());
    for (const TagLayout::Entry& tag : after.tags) {
        by_name.emplace(tag.name, &tag);
    }
    Matcher matcher(before, after, copies_, losses_);
    for (const TagLayout::Entry& old : before.tags) {
        const auto found = by_name.find(old.name);
        if (found == by_name.end()) {
            matcher.lose(old.name + " is gone");
        } else if (const TagLayout::Entry& now = *found->second; !now.constant) {
            matcher.match(now.name, old.shape, old.address, now.shape, now.address);
        }
    }
}

void Carry::apply(const std::uint8_t* before, std::uint8_t* after) const {
    for (const Copy& copy : copies_) {
        if (copy.unless && *copy.unless == load_bit(before, copy.from)) {
            continue;
        }
        const auto bytes =
            static_cast<std::size_t>(copy.from % 8 == 0 && copy.to % 8 == 0 ? copy.bits / 8 : 0);
        std::memcpy(after + (copy.to / 8), before + (copy.from / 8), bytes);
        for (auto bit = static_cast<Address>(bytes * 8); bit < copy.bits; ++bit) {
            store_bit(after, copy.to + bit, load_bit(before, copy.from + bit));
        }
    }
}

std::optional<Address> Carry::follow(Address before, std::uint64_t bits) const {
    const auto found = std::ranges::find_if(copies_, [&](const Copy& copy) {
        return copy.from <= before && before + bits <= copy.from + copy.bits;
    });
    return found == copies_.end() ? std::nullopt
                                  : std::optional(found->to + (before - found->from));
}

} // namespace rungtime::ladder
