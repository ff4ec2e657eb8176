// What the editors share: finding a project's parts in an XmlPatch, and adding elements where
// Rockwell's schema has them. Names of elements, attributes and parts may be in any letter case.
#pragma once

#include "ladder/l5x/editing/editor.hpp"
#include "ladder/l5x/editing/xml_patch.hpp"
#include "ladder/model.hpp"

namespace rungtime::ladder::l5x {

using Node = XmlPatch::Node;

// The file after `change` has been given a patch of it.
std::string patched(std::string_view bytes, const auto& change) {
    XmlPatch file(bytes);
    change(file);
    return file.result();
}

// Visits every element below `top`, in the file's order. It needs no stack, however deep they lie.
void for_each_element(Node top, const auto& visit) {
    top.find_node([&](Node each) {
        if (each.type() == pugi::node_element) {
            visit(each);
        }
        return false;
    });
}

// What the file declares. Mistakes in it are not reported.
model::Project declarations_in(std::string_view bytes);

// These give an empty answer if there is none.
std::string_view attribute(Node element, std::string_view name);
Node child(Node parent, std::string_view kind);
std::vector<Node> children(Node parent, std::string_view kind);
// The parts of that kind, which lie in a container such as <Tags>, or in some partial exports in
// none. Those that the export only refers to are left out.
std::vector<Node> parts_in(Node parent, std::string_view kind);

Node controller_of(const XmlPatch& file);

// These throw EditError if there is none. An empty `program` is controller scope.
Node find_part(Node parent, std::string_view kind, std::string_view name);
Node scope_of(const XmlPatch& file, std::string_view program);
Node find_tag(const XmlPatch& file, std::string_view program, std::string_view name);
Node find_routine(const XmlPatch& file, const RoutineName& name);

// Adds `markup`, which is an element of that kind, at its place among the parent's children.
void add_child(XmlPatch& file, Node parent, std::string_view kind, const std::string& markup);
// Adds a part at the end of its container, such as <Tags>, and the container if there is none.
void add_part(XmlPatch& file, Node parent, std::string_view container, const std::string& markup);

// These leave the file as it is if the value is absent.
void change_attribute(XmlPatch& file, Node element, std::string_view name,
                      const std::optional<std::string>& value);
// False is written only over an attribute that is there.
void change_flag(XmlPatch& file, Node element, std::string_view name, std::optional<bool> value);
// Sets a Comment or a Description. Of several languages, it sets the one that the reader takes.
void set_note(XmlPatch& file, Node owner, std::string_view kind,
              const std::optional<std::string>& text);

} // namespace rungtime::ladder::l5x
