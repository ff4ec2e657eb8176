// What an element of the XML declares, as a tree without its dates, layout and live values. What is
// not known to be one of those is kept, so that no change can go unseen.
#pragma once

#include "ladder/l5x/xml_tree.hpp"

#include <functional>

namespace rungtime::tools::compare {

// An attribute or an element.
struct Setting {
    enum class Order : std::uint8_t {
        free,
        matters,
        alone_matters, // The children are compared elsewhere, and are only listed here.
    };

    std::string label; // Tells it from its siblings, in any letter case.
    std::string value; // As a report shows it.
    std::string key;   // What is compared. Empty if it has no value, or has the default one.
    std::vector<Setting> children;
    Order order = Order::free; // Of the children.
    bool is_named = false;     // It counts even if it holds nothing.
    bool is_list = false;      // A report leaves its label out, as for <Members>.
    bool is_comment = false;
    // It repeats a tag's Decorated data in a form that is harder to read, but may hold more.
    bool is_second_form = false;
};

// Whether the element is a tag's value. Other data holds settings, such as a MSG's or an axis's.
bool is_value_data(const ladder::l5x::XmlNode& element);
bool has_decorated_data(const ladder::l5x::XmlNode& tag);

// The settings of an element, without the children that `leaves_out` picks at any depth.
using ElementFilter =
    std::function<bool(const ladder::l5x::XmlNode& parent, const ladder::l5x::XmlNode& child)>;
Setting settings_of(const ladder::l5x::XmlNode& element, const ElementFilter& leaves_out);

// A list of names, of which only the order is compared.
Setting order_setting(std::string label, const std::vector<std::string_view>& names);

} // namespace rungtime::tools::compare
