// All of a file's XML as plain values, for tools that need the parts which the model leaves out.
#pragma once

#include "ladder/source/diagnostic.hpp"

#include <memory>

namespace rungtime::ladder::l5x {

// An element. Names are compared without regard to letter case.
struct XmlNode {
    std::string_view name;
    std::vector<std::pair<std::string_view, std::string_view>> attributes;
    std::string_view text;
    std::vector<XmlNode> children;
    Position position; // The same as the model gives for what this element declares.

    [[nodiscard]] bool is(std::string_view other) const;
    // Empty if there is no such attribute.
    [[nodiscard]] std::string_view attribute(std::string_view wanted) const;
};

struct XmlTree {
    std::shared_ptr<const std::string> storage; // The text that the nodes point into.
    XmlNode root;
};

// `bytes` is the file as it was saved. After an error in `diagnostics`, the tree is incomplete.
XmlTree read_tree(std::string bytes, Diagnostics& diagnostics);

} // namespace rungtime::ladder::l5x
