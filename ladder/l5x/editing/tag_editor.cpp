// The functions of editor.hpp that add, change, move and delete tags, and set a message's settings.
#include "ladder/l5x/editing/elements.hpp"
#include "ladder/source/name.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::ladder::l5x {
namespace {

// Changes the tag's attributes, and removes the saved value if it no longer holds.
void change_declaration(XmlPatch& file, Node tag, TagChange change) {
    const bool was_alias = !attribute(tag, "AliasFor").empty();
    const bool is_alias = change.alias_for ? !change.alias_for->empty() : was_alias;
    if (is_alias && !was_alias) {
        change.type = change.dimensions = "";
        change.constant.reset();
        file.set_attribute(tag, "Constant", "");
    } else if (was_alias && !is_alias && change.type.value_or("").empty()) {
        throw EditError("a tag that is no alias needs a type");
    }
    if (is_alias && (!change.value.value_or("").empty() || change.constant.value_or(false))) {
        throw EditError("an alias has no value of its own");
    }
    if (is_alias != was_alias) {
        file.set_attribute(tag, "TagType", is_alias ? "Alias" : "Base");
    }
    change_attribute(file, tag, "Name", change.name);
    change_attribute(file, tag, "DataType", change.type);
    change_attribute(file, tag, "Dimensions", change.dimensions);
    change_attribute(file, tag, "AliasFor", change.alias_for);
    change_flag(file, tag, "Constant", change.constant);
    if (change.type) {
        file.set_attribute(tag, "Radix", "");
    }
    if (change.type || change.dimensions || change.value) {
        std::ranges::for_each(children(tag, "Data"), [&](Node data) { file.remove(data); });
    }
}

Node message_parameters(Node tag) {
    for (const Node data : children(tag, "Data")) {
        if (const Node found = child(data, "MessageParameters"); !found.empty()) {
            return found;
        }
    }
    return {};
}

} // namespace

std::string add_tag(std::string_view bytes, std::string_view program, const TagChange& tag) {
    const std::string name = tag.name.value_or("");
    const std::string added = patched(bytes, [&](XmlPatch& file) {
        add_part(file, scope_of(file, program), "Tags",
                 fmt::format(R"(<Tag Name="{}" TagType="Base" DataType="{}"/>)",
                             XmlPatch::escape(name), XmlPatch::escape(tag.type.value_or("BOOL"))));
    });
    return change_tag(added, program, name, tag);
}

std::string change_tag(std::string_view bytes, std::string_view program, std::string_view name,
                       const TagChange& change) {
    const std::string new_name = change.name.value_or(std::string(name));
    std::string result = patched(bytes, [&](XmlPatch& file) {
        change_declaration(file, find_tag(file, program, name), change);
    });
    if (change.value && !change.value->empty()) {
        result = patched(result, [&](XmlPatch& file) {
            file.append(find_tag(file, program, new_name),
                        R"(<Data Format="L5K">)" + file.content(*change.value) + "</Data>");
        });
    }
    return patched(result, [&](XmlPatch& file) {
        set_note(file, find_tag(file, program, new_name), "Description", change.description);
    });
}

std::string move_tag(std::string_view bytes, std::string_view program, std::string_view name,
                     bool down) {
    XmlPatch file(bytes);
    const Node tag = find_tag(file, program, name);
    if (const Node neighbour =
            down ? tag.next_sibling(tag.name()) : tag.previous_sibling(tag.name());
        !neighbour.empty()) {
        file.move(tag, neighbour, down);
    }
    return file.result();
}

std::string delete_tag(std::string_view bytes, std::string_view program, std::string_view name) {
    return patched(bytes, [&](XmlPatch& file) { file.remove(find_tag(file, program, name)); });
}

std::string change_message(std::string_view bytes, std::string_view program, std::string_view name,
                           const Settings& settings) {
    XmlPatch file(bytes);
    const Node tag = find_tag(file, program, name);
    if (!same_name(attribute(tag, "DataType"), "MESSAGE")) {
        throw EditError(fmt::format("{} is not a MESSAGE", name));
    }
    const Node parameters = message_parameters(tag);
    const auto given = std::ranges::find(settings, "MessageType", &Settings::value_type::first);
    const std::string_view present = attribute(parameters, "MessageType");
    const std::string_view type = given == settings.end() ? present : given->second;
    if (type.empty()) {
        throw EditError("a message needs a MessageType");
    }
    if (same_name(type, present)) {
        for (const auto& [key, value] : settings) {
            change_attribute(file, parameters, key, value);
        }
        return file.result();
    }
    std::ranges::for_each(children(tag, "Data"), [&](Node data) { file.remove(data); });
    std::string markup =
        fmt::format(R"(<MessageParameters MessageType="{}")", XmlPatch::escape(type));
    for (const auto& [key, value] : settings) {
        if (key != "MessageType" && !value.empty()) {
            markup += fmt::format(R"( {}="{}")", key, XmlPatch::escape(value));
        }
    }
    return patched(file.result(), [&](XmlPatch& again) {
        again.append(find_tag(again, program, name),
                     R"(<Data Format="Message">)" + markup + "/></Data>");
    });
}

} // namespace rungtime::ladder::l5x
