// Works out the Member elements that a list of members needs, and changes only those that differ.
#include "ladder/l5x/editing/type_editor.hpp"

#include "ladder/l5x/editing/elements.hpp"
#include "ladder/l5x/editing/saved_values.hpp"
#include "ladder/types/predefined.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::ladder::l5x {
namespace {

// One Member element of the changed type. `was` names the element that it keeps, if any.
struct MemberElement {
    model::Member member;
    std::string was;
};

Node find_type(const XmlPatch& file, std::string_view name) {
    return find_part(controller_of(file), "DataType", name);
}

bool same_shape(const MemberEntry& a, const MemberEntry& b) {
    return same_name(a.type, b.type) && a.dimension == b.dimension;
}

MemberEntry entry_of(const model::Member& member) {
    return {member.name, same_name(member.type, "BIT") ? "BOOL" : member.type,
            member.dimensions == "0" ? "" : member.dimensions, member.description, member.name};
}

// The element for an entry. A kept member whose shape is the same keeps its other attributes.
MemberElement element_for(const MemberEntry& entry, const model::Member* old) {
    model::Member member{.type = entry.type,
                         .dimensions = entry.dimension.empty() ? "0" : entry.dimension};
    if (old != nullptr && same_shape(entry_of(*old), entry)) {
        member = *old;
    } else if (const Type* type = find_predefined(entry.type);
               type != nullptr && type->scalar != Scalar::none) {
        member.radix = is_float(type->scalar) ? "Float" : "Decimal";
    } else {
        member.radix = "NullType";
    }
    member.name = entry.name;
    member.description = entry.description;
    return {member, old == nullptr ? "" : old->name};
}

// Lays out members anew. Each run of BOOLs gets hidden hosts, for which it takes the old ones where
// it can. A bit of a member that is not hidden stays where it is.
class MemberPacker {
  public:
    explicit MemberPacker(const model::DataType& type) : type_(type) {}

    std::vector<MemberElement> pack(const std::vector<MemberEntry>& entries) {
        for (const MemberEntry& entry : entries) {
            const model::Member* old = find_named(type_.members, entry.was);
            MemberElement element = element_for(entry, old);
            const model::Member* host = find_named(type_.members, element.member.host);
            if (same_name(entry.type, "BOOL") && entry.dimension.empty() &&
                (host == nullptr || host->hidden)) {
                place_bit(element.member, host);
            } else {
                bits_ = next_bit_ = 0;
            }
            elements_.push_back(std::move(element));
        }
        for (const model::Member& each : type_.members) { // Hidden members that hold no bits stay.
            if (each.hidden && std::ranges::none_of(type_.members, [&](const model::Member& bit) {
                    return same_name(bit.host, each.name);
                })) {
                elements_.push_back({each, each.name});
            }
        }
        return elements_;
    }

  private:
    [[nodiscard]] bool is_placed(std::string_view name) const {
        return std::ranges::any_of(elements_, [&](const MemberElement& each) {
            return same_name(each.member.name, name);
        });
    }

    void place_bit(model::Member& bit, const model::Member* old_host) {
        if (next_bit_ == bits_) {
            MemberElement host = element_for({.name = unused_host_name(), .type = "SINT"}, nullptr);
            host.member.hidden = true;
            if (old_host != nullptr && !is_placed(old_host->name)) {
                host = {*old_host, old_host->name};
            }
            const Type* type = find_predefined(host.member.type);
            bits_ = type == nullptr ? 1 : type->bits;
            next_bit_ = 0;
            host_ = host.member.name;
            elements_.push_back(std::move(host));
        }
        bit.type = "BIT";
        bit.host = host_;
        bit.bit = next_bit_++;
    }

    [[nodiscard]] std::string unused_host_name() const {
        for (std::size_t number = elements_.size();; ++number) {
            std::string name = fmt::format("ZZZZZZZZZZ{}{}", type_.name.substr(0, 10), number);
            if (find_named(type_.members, name) == nullptr && !is_placed(name)) {
                return name;
            }
        }
    }

    const model::DataType& type_;
    std::vector<MemberElement> elements_;
    std::string host_; // The host that the last bit went to, and its size.
    std::uint32_t bits_ = 0;
    std::uint32_t next_bit_ = 0;
};

std::string member_markup(const XmlPatch& file, const model::Member& member) {
    return fmt::format(R"(<Member Name="{}" DataType="{}" Dimension="{}" Radix="{}" Hidden="{}"{} )"
                       R"(ExternalAccess="Read/Write"{})",
                       XmlPatch::escape(member.name), XmlPatch::escape(member.type),
                       XmlPatch::escape(member.dimensions), member.radix, member.hidden,
                       member.host.empty() ? ""
                                           : fmt::format(R"( Target="{}" BitNumber="{}")",
                                                         XmlPatch::escape(member.host), member.bit),
                       member.description.empty()
                           ? "/>"
                           : "><Description>" + file.content(member.description) +
                                 "</Description></Member>");
}

void change_member(XmlPatch& file, Node node, const model::Member& old, const model::Member& now) {
    change_attribute(file, node, "Name", now.name);
    change_attribute(file, node, "DataType", now.type);
    if (now.dimensions != old.dimensions) {
        file.set_attribute(node, "Dimension", now.dimensions);
        file.set_attribute(node, "Dimensions", "");
    }
    change_attribute(file, node, "Radix", now.radix);
    change_attribute(file, node, "Target", now.host);
    change_attribute(file, node, "BitNumber", now.host.empty() ? "" : std::to_string(now.bit));
    if (now.description != old.description) {
        set_note(file, node, "Description", now.description);
    }
}

// Removes, changes and adds Member elements, and then puts them in order.
std::string write_members(std::string_view bytes, const model::DataType& type,
                          const std::vector<MemberElement>& elements) {
    const auto members_in = [&](const XmlPatch& file) {
        return child(find_type(file, type.name), "Members");
    };
    std::string result = patched(bytes, [&](XmlPatch& file) {
        if (members_in(file).empty()) {
            add_child(file, find_type(file, type.name), "Members", "<Members/>");
        }
        for (const model::Member& old : type.members) {
            const Node node = find_part(members_in(file), "Member", old.name);
            const auto kept = std::ranges::find(elements, old.name, &MemberElement::was);
            kept == elements.end() ? file.remove(node)
                                   : change_member(file, node, old, kept->member);
        }
    });
    result = patched(result, [&](XmlPatch& file) {
        std::vector<std::string> markups;
        for (const MemberElement& each : elements) {
            if (each.was.empty()) {
                markups.push_back(member_markup(file, each.member));
            }
        }
        file.append_each(members_in(file), markups);
    });
    return patched(result, [&](XmlPatch& file) {
        std::vector<Node> wanted;
        wanted.reserve(elements.size());
        for (const MemberElement& each : elements) {
            wanted.push_back(find_part(members_in(file), "Member", each.member.name));
        }
        file.reorder(children(members_in(file), "Member"), wanted);
    });
}

void check_members(const model::DataType& type, const std::vector<MemberEntry>& members) {
    if (members.empty()) {
        throw EditError("a data type needs at least one member");
    }
    NameMap<bool> names;
    NameMap<bool> kept;
    for (const MemberEntry& each : members) {
        if (!names.emplace(each.name, true).second) {
            throw EditError(fmt::format("two members are named {}", each.name));
        }
        if (each.type.empty()) {
            throw EditError(fmt::format("the member {} needs a type", each.name));
        }
        if (!each.was.empty() && (find_named(type.members, each.was) == nullptr ||
                                  !kept.emplace(each.was, true).second)) {
            throw EditError(fmt::format("{} has no member {} to change", type.name, each.was));
        }
    }
}

} // namespace

std::vector<MemberEntry> member_entries(const model::DataType& type) {
    std::vector<MemberEntry> entries;
    for (const model::Member& member : type.members) {
        if (!member.hidden) {
            entries.push_back(entry_of(member));
        }
    }
    return entries;
}

std::string add_type(std::string_view bytes, std::string_view name) {
    return patched(bytes, [&](XmlPatch& file) {
        add_part(file, controller_of(file), "DataTypes",
                 fmt::format(R"(<DataType Name="{}" Family="NoFamily" Class="User"/>)",
                             XmlPatch::escape(name)));
    });
}

std::string describe_type(std::string_view bytes, std::string_view name,
                          const std::string& description) {
    return patched(bytes, [&](XmlPatch& file) {
        set_note(file, find_type(file, name), "Description", description);
    });
}

std::string change_members(std::string_view bytes, std::string_view name,
                           const std::vector<MemberEntry>& members) {
    const model::Project project = declarations_in(bytes);
    const model::DataType* type = find_named(project.types, name);
    if (type == nullptr || type->from_rockwell) {
        throw EditError(fmt::format("the project has no data type of its own named '{}'", name));
    }
    check_members(*type, members);
    const bool same_layout = std::ranges::equal(
        member_entries(*type), members, [](const MemberEntry& old, const MemberEntry& now) {
            return same_name(old.name, now.was) && same_shape(old, now);
        });
    std::vector<MemberElement> elements;
    if (same_layout) {
        auto next = members.begin();
        for (const model::Member& old : type->members) {
            elements.push_back(old.hidden ? MemberElement{old, old.name}
                                          : element_for(*next++, &old));
        }
    } else {
        elements = MemberPacker(*type).pack(members);
    }
    NameMap<std::string> old_names;
    for (MemberElement& each : elements) {
        if (!each.member.hidden && !each.was.empty()) {
            old_names[each.member.name] = each.was;
        }
        const auto host = std::ranges::find(elements, each.member.host, &MemberElement::was);
        if (!each.member.host.empty() && host != elements.end()) {
            each.member.host = host->member.name;
        }
    }
    const std::string result = write_members(bytes, *type, elements);
    if (!same_layout) {
        return carry_saved_values(bytes, result, name, old_names);
    }
    return rename_saved_members(result, name, old_names);
}

std::string delete_type(std::string_view bytes, std::string_view name) {
    XmlPatch file(bytes);
    const Node type = find_type(file, name);
    const Node user = file.root().find_node(
        [&](Node each) { return same_name(attribute(each, "DataType"), name); });
    if (!user.empty()) {
        const bool is_member = same_name(user.name(), "Member");
        throw EditError(fmt::format("{} is in use, by {}", name,
                                    attribute(is_member ? user.parent().parent() : user, "Name")));
    }
    file.remove(type);
    return file.result();
}

} // namespace rungtime::ladder::l5x
