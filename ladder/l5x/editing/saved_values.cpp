// Reads a tag's saved data into memory of its own, changes it there, and writes back what differs.
#include "ladder/l5x/editing/saved_values.hpp"

#include "ladder/l5x/editing/data_patch.hpp"
#include "ladder/l5x/editing/data_text.hpp"
#include "ladder/l5x/editing/elements.hpp"
#include "ladder/types/format.hpp"
#include "ladder/types/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace rungtime::ladder::l5x {
namespace {

using Image = std::vector<std::uint8_t>; // One tag's value, from address 0.

Image empty_image(const Shape& shape) {
    if (shape.bits() > 8 * std::uint64_t{limits::tag_bytes}) {
        throw EditError(fmt::format("a {} is larger than a tag may be", shape.name()));
    }
    return Image(shape.bytes() + 8);
}

Image saved_image(const model::Tag& tag, const Shape& shape) {
    Image image = empty_image(shape);
    Diagnostics ignored;
    ValueWriter({}, ignored).write_defaults(image.data(), 0, shape);
    if (tag.data) {
        write_data(image.data(), 0, shape, tag.name, *tag.data, 0, ignored);
    }
    return image;
}

// Whether the type, or that of a member at any depth, passes the test. `known` keeps the answers.
bool holds_type(const Type& type, const auto& test, std::map<const Type*, bool>& known) {
    if (!known.contains(&type)) {
        const bool holds = test(type) || std::ranges::any_of(type.members, [&](const Member& each) {
                               return holds_type(*each.shape.type, test, known);
                           });
        known[&type] = holds;
    }
    return known[&type];
}

// A whole Data or DefaultData element. Only L5K has a place for an Add-On Instruction's local tags,
// but it cannot be written for a type whose layout is not known.
std::string data_markup(const XmlPatch& file, std::string_view kind, const Image& image,
                        const Shape& shape) {
    const auto holds = [&](Type::Origin origin) {
        std::map<const Type*, bool> known;
        return holds_type(
            *shape.type, [&](const Type& each) { return each.origin == origin; }, known);
    };
    const bool l5k = holds(Type::Origin::add_on) && !holds(Type::Origin::described) &&
                     !holds(Type::Origin::inferred);
    return fmt::format(R"(<{0} Format="{1}">{2}</{0}>)", kind, l5k ? "L5K" : "Decorated",
                       l5k ? file.content(l5k_text(image.data(), 0, shape))
                           : decorated_markup(image.data(), shape));
}

void store_value(Image& image, Address address, const Shape& shape, std::string_view value) {
    if (shape.is_string()) {
        const std::optional<std::string> text = parse_string(value);
        if (!text || text->size() > shape.type->capacity) {
            throw EditError(fmt::format("the value must be at most {} characters in single quotes",
                                        shape.type->capacity));
        }
        store_string(image.data(), address, *text);
    } else if (shape.scalar() == Scalar::none) {
        throw EditError(fmt::format("that is a whole {}; name one of its parts", shape.name()));
    } else if (const std::optional<Literal> number = parse_number(value); !number) {
        throw EditError(fmt::format("'{}' is not a number", value));
    } else if (!store_literal(image.data(), address, shape.scalar(), *number)) {
        throw EditError(fmt::format("{} does not fit the type {}", value, shape.name()));
    }
}

// Removes the tag's data, and writes this image in its place.
void rewrite_data(XmlPatch& file, Node tag, std::string_view kind, const Image& image,
                  const Shape& shape) {
    const std::vector<Node> forms = children(tag, kind);
    const std::string markup = data_markup(file, kind, image, shape);
    forms.empty() ? file.append(tag, markup) : file.insert_after(forms.back(), markup);
    std::ranges::for_each(forms, [&](Node each) { file.remove(each); });
}

// Copies a value from one version of a type to the next, member by member.
struct MemberCarrier {
    std::string_view type; // The one that has changed.
    const NameMap<std::string>& old_names;
    const Image& from;
    Image& to;

    void copy(Address old_at, const Shape& old_shape, Address at, const Shape& shape) const {
        if (shape.is_array() && old_shape.is_array()) {
            for (std::uint64_t i = 0; i < std::min(shape.count(), old_shape.count()); ++i) {
                copy(old_at + static_cast<Address>(i * old_shape.type->bits), old_shape.element(),
                     at + static_cast<Address>(i * shape.type->bits), shape.element());
            }
        } else if (shape.is_string() && old_shape.is_string()) {
            store_string(to.data(), at,
                         load_string(from.data(), old_at, old_shape.type->capacity)
                             .substr(0, shape.type->capacity));
        } else if (shape.scalar() != Scalar::none && old_shape.scalar() != Scalar::none) {
            if (const auto number = parse_number(l5k_text(from.data(), old_at, old_shape))) {
                store_literal(to.data(), at, shape.scalar(), *number);
            }
        } else if (!shape.is_array() && !old_shape.is_array() &&
                   same_name(shape.type->name, old_shape.type->name)) {
            copy_members(old_at, *old_shape.type, at, *shape.type);
        }
    }

    void copy_members(Address old_at, const Type& old_type, Address at, const Type& now) const {
        const bool changed = same_name(now.name, type);
        for (std::size_t i = 0; i < now.members.size(); ++i) {
            const Member& member = now.members[i];
            const auto name = old_names.find(member.name);
            const Member* old = name == old_names.end() ? nullptr : old_type.find(name->second);
            if (!changed) {
                old = i < old_type.members.size() ? &old_type.members[i] : nullptr;
            } else if (!member.overlay) {
                Diagnostics ignored;
                ValueWriter({}, ignored)
                    .write_defaults(to.data(), at + member.offset, member.shape);
            }
            if (old != nullptr) {
                copy(old_at + old->offset, old->shape, at + member.offset, member.shape);
            }
        }
    }
};

// A file's declarations, with its types worked out.
struct TypedProject {
    explicit TypedProject(std::string_view bytes) : project(declarations_in(bytes)) {
        Diagnostics ignored;
        types.build(project, {}, ignored);
    }
    model::Project project;
    TypeTable types;
};

} // namespace

std::string set_saved_value(std::string_view bytes, const Tag& tag, Address offset,
                            const Shape& part, std::string_view value) {
    if (tag.source == nullptr || tag.scope->kind == Scope::Kind::add_on) {
        throw EditError(fmt::format("{} has no saved value of its own", tag.name));
    }
    if (same_name(tag.shape.type->name, "MESSAGE")) {
        throw EditError(fmt::format("{} is a MESSAGE, which has settings and no value", tag.name));
    }
    const Image before = saved_image(*tag.source, tag.shape);
    Image image = before;
    store_value(image, offset, part, trim(value));
    if (image == before) {
        return std::string(bytes);
    }
    const std::string_view program =
        tag.scope->kind == Scope::Kind::program ? std::string_view(tag.scope->name) : "";
    XmlPatch file(bytes);
    bool found = false;
    const std::vector<Node> forms = children(find_tag(file, program, tag.name), "Data");
    std::ranges::for_each(forms, [&](Node data) {
        found |= patch_data(file, data, {image.data(), tag.shape, offset, part.bits()});
    });
    if (found) {
        return file.result();
    }
    if (std::ranges::any_of(
            forms, [](Node each) { return same_name(attribute(each, "Format"), "Alarm"); })) {
        throw EditError(fmt::format("that is not among the saved settings of {}", tag.name));
    }
    return patched(bytes, [&](XmlPatch& again) {
        rewrite_data(again, find_tag(again, program, tag.name), "Data", image, tag.shape);
    });
}

std::string rename_saved_members(std::string_view bytes, std::string_view type,
                                 const NameMap<std::string>& old_names) {
    NameMap<std::string> new_names;
    for (const auto& [name, old] : old_names) {
        new_names[old] = name;
    }
    XmlPatch file(bytes);
    for_each_element(file.root(), [&](Node each) {
        const Node parent = each.parent();
        const auto name = new_names.find(attribute(each, "Name"));
        if (name != new_names.end() && name_starts_with(parent.name(), "Structure") &&
            same_name(attribute(parent, "DataType"), type)) {
            change_attribute(file, each, "Name", name->second);
        }
    });
    return file.result();
}

std::string carry_saved_values(std::string_view before, std::string_view after,
                               std::string_view type, const NameMap<std::string>& old_names) {
    const TypedProject old(before);
    const TypedProject now(after);
    XmlPatch file(after);
    std::map<const Type*, bool> known;
    const auto is_changed = [&](const Type& each) { return same_name(each.name, type); };
    // Both versions have the same tags, in the same order. `find` gives a tag's element.
    const auto carry = [&](const std::vector<model::Tag>& old_tags,
                           const std::vector<model::Tag>& tags, std::string_view kind,
                           const auto& find) {
        for (std::size_t i = 0; i < std::min(tags.size(), old_tags.size()); ++i) {
            if (!tags[i].data || tags[i].type.empty() || now.types.has_mistake(tags[i])) {
                continue;
            }
            const Shape old_shape = old.types.shape_of(old_tags[i]);
            const Shape shape = now.types.shape_of(tags[i]);
            if (holds_type(*old_shape.type, is_changed, known)) {
                Image image = empty_image(shape);
                const Image old_image = saved_image(old_tags[i], old_shape);
                MemberCarrier{type, old_names, old_image, image}.copy(0, old_shape, 0, shape);
                rewrite_data(file, find(tags[i]), kind, image, shape);
            }
        }
    };
    carry(old.project.tags, now.project.tags, "Data",
          [&](const model::Tag& tag) { return find_tag(file, "", tag.name); });
    for (std::size_t i = 0; i < now.project.programs.size(); ++i) {
        const model::Program& program = now.project.programs[i];
        carry(old.project.programs.at(i).tags, program.tags, "Data",
              [&](const model::Tag& tag) { return find_tag(file, program.name, tag.name); });
    }
    for (std::size_t i = 0; i < now.project.add_ons.size(); ++i) {
        const model::AddOn& add_on = now.project.add_ons[i];
        carry(old.project.add_ons.at(i).tags, add_on.tags, "DefaultData",
              [&](const model::Tag& tag) {
                  return find_part(
                      find_part(controller_of(file), "AddOnInstructionDefinition", add_on.name),
                      tag.usage == model::Usage::local ? "LocalTag" : "Parameter", tag.name);
              });
    }
    return file.result();
}

} // namespace rungtime::ladder::l5x
