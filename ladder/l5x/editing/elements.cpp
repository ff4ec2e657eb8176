// Finds elements by kind and name, and knows the order in which the schema has them.
#include "ladder/l5x/editing/elements.hpp"

#include "ladder/l5x/reader.hpp"
#include "ladder/source/name.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace rungtime::ladder::l5x {
namespace {

// The children of a controller, a program, a routine, a task and a data type, in the schema's
// order. One list serves them all, since those that they share come in the same order in each.
constexpr auto element_order = std::to_array<std::string_view>({"CustomProperties",
                                                                "Description",
                                                                "Comment",
                                                                "RevisionNote",
                                                                "EncryptionInfo",
                                                                "EngineeringUnit",
                                                                "RedundancyInfo",
                                                                "Security",
                                                                "SafetyInfo",
                                                                "DataTypes",
                                                                "DiagnosticMessages",
                                                                "DeviceDiagnosticProfiles",
                                                                "Modules",
                                                                "AddOnInstructionDefinitions",
                                                                "AlarmDefinitions",
                                                                "Tags",
                                                                "Programs",
                                                                "Tasks",
                                                                "Parameters",
                                                                "LocalTags",
                                                                "Routines",
                                                                "Members",
                                                                "EventInfo",
                                                                "ScheduledPrograms",
                                                                "RLLContent",
                                                                "STContent"});

// Any other element comes after those of the list.
std::ptrdiff_t rank_of_element(std::string_view kind) {
    return std::ranges::find_if(element_order,
                                [&](std::string_view each) { return same_name(each, kind); }) -
           element_order.begin();
}

} // namespace

model::Project declarations_in(std::string_view bytes) {
    Diagnostics ignored;
    return read(std::string(bytes), "", ignored);
}

std::string_view attribute(Node element, std::string_view name) {
    for (const pugi::xml_attribute each : element.attributes()) {
        if (same_name(each.name(), name)) {
            return trim(each.value());
        }
    }
    return {};
}

Node child(Node parent, std::string_view kind) {
    return parent.find_child([&](Node each) { return same_name(each.name(), kind); });
}

std::vector<Node> children(Node parent, std::string_view kind) {
    std::vector<Node> found;
    std::ranges::copy_if(parent.children(), std::back_inserter(found), [&](Node each) {
        return each.type() == pugi::node_element && same_name(each.name(), kind);
    });
    return found;
}

std::vector<Node> parts_in(Node parent, std::string_view kind) {
    std::vector<Node> found = children(parent, kind);
    for (const Node container : parent.children()) {
        std::ranges::copy(children(container, kind), std::back_inserter(found));
    }
    std::erase_if(found, [](Node each) { return same_name(attribute(each, "Use"), "Reference"); });
    return found;
}

Node find_part(Node parent, std::string_view kind, std::string_view name) {
    for (const Node each : parts_in(parent, kind)) {
        if (same_name(attribute(each, "Name"), name)) {
            return each;
        }
    }
    throw EditError(fmt::format("the file has no <{}> named '{}' to edit", kind, name));
}

Node controller_of(const XmlPatch& file) {
    const Node controller = child(file.root(), "Controller");
    return controller.empty() ? file.root() : controller;
}

Node scope_of(const XmlPatch& file, std::string_view program) {
    return program.empty() ? controller_of(file)
                           : find_part(controller_of(file), "Program", program);
}

Node find_tag(const XmlPatch& file, std::string_view program, std::string_view name) {
    return find_part(scope_of(file, program), "Tag", name);
}

Node find_routine(const XmlPatch& file, const RoutineName& name) {
    const char* kind = name.in_add_on ? "AddOnInstructionDefinition" : "Program";
    return find_part(find_part(controller_of(file), kind, name.owner), "Routine", name.name);
}

void add_child(XmlPatch& file, Node parent, std::string_view kind, const std::string& markup) {
    const Node later = parent.find_child([&](Node each) {
        return each.type() == pugi::node_element &&
               rank_of_element(each.name()) > rank_of_element(kind);
    });
    later.empty() ? file.append(parent, markup) : file.insert_before(later, markup);
}

void add_part(XmlPatch& file, Node parent, std::string_view container, const std::string& markup) {
    if (const Node present = child(parent, container); !present.empty()) {
        file.append(present, markup);
    } else {
        add_child(file, parent, container, fmt::format("<{0}>{1}</{0}>", container, markup));
    }
}

void change_attribute(XmlPatch& file, Node element, std::string_view name,
                      const std::optional<std::string>& value) {
    if (value && *value != attribute(element, name)) {
        file.set_attribute(element, name, *value);
    }
}

void change_flag(XmlPatch& file, Node element, std::string_view name, std::optional<bool> value) {
    if (value && (*value || !attribute(element, name).empty())) {
        change_attribute(file, element, name, *value ? "true" : "false");
    }
}

void set_note(XmlPatch& file, Node owner, std::string_view kind,
              const std::optional<std::string>& text) {
    if (!text) {
        return;
    }
    const Node note = child(owner, kind);
    Node shown =
        note.find_child([](Node each) { return name_starts_with(attribute(each, "Lang"), "en"); });
    shown = shown.empty()
                ? note.find_child([](Node each) { return each.type() == pugi::node_element; })
                : shown;
    if (!shown.empty() || (!note.empty() && !text->empty())) {
        file.set_content(shown.empty() ? note : shown, file.content(*text));
    } else if (!note.empty()) {
        file.remove(note);
    } else if (!text->empty()) {
        add_child(file, owner, kind, fmt::format("<{0}>{1}</{0}>", kind, file.content(*text)));
    }
}

} // namespace rungtime::ladder::l5x
