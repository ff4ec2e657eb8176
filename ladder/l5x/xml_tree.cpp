// Copies a parsed document into XmlNodes.
#include "ladder/l5x/xml_tree.hpp"

#include "ladder/l5x/xml.hpp"
#include "ladder/limits.hpp"
#include "ladder/source/name.hpp"
#include "ladder/source/text.hpp"

#include <fmt/format.h>

namespace rungtime::ladder::l5x {
namespace {

// Each level of an array of structures takes three elements.
constexpr std::size_t deepest_element = 4 * limits::nesting;

XmlNode node_of(const Element& element, std::size_t depth, Diagnostics& diagnostics) {
    XmlNode node{.name = element.name(),
                 .attributes = element.attributes(),
                 .text = element.text(),
                 .position = element.position()};
    if (depth > deepest_element) {
        diagnostics.add(Severity::error, DiagnosticCode::limit, node.position,
                        fmt::format("XML is nested deeper than the limit of {}", deepest_element));
        return node;
    }
    const std::vector<Element> children = element.children();
    node.children.reserve(children.size());
    for (const Element& child : children) {
        node.children.push_back(node_of(child, depth + 1, diagnostics));
    }
    return node;
}

} // namespace

bool XmlNode::is(std::string_view other) const { return same_name(name, other); }

std::string_view XmlNode::attribute(std::string_view wanted) const {
    for (const auto& [each, value] : attributes) {
        if (same_name(each, wanted)) {
            return value;
        }
    }
    return {};
}

XmlTree read_tree(std::string bytes, Diagnostics& diagnostics) {
    const auto text = std::make_shared<std::string>(decode_text(std::move(bytes)));
    const Document document(*text, diagnostics);
    return {text, document.root() ? node_of(document.root(), 1, diagnostics) : XmlNode{}};
}

} // namespace rungtime::ladder::l5x
