// Walks a value's elements and members, and writes each as L5K text or as Decorated markup.
#include "ladder/l5x/editing/data_text.hpp"

#include "ladder/l5x/editing/xml_patch.hpp"
#include "ladder/syntax/literal.hpp"
#include "ladder/types/format.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace rungtime::ladder::l5x {
namespace {

Address element_address(Address array, const Shape& shape, std::uint64_t index) {
    return array + static_cast<Address>(index * shape.type->bits);
}

// The subscripts of the element with that number, as in "[1,2]".
std::string subscripts_text(const Shape& shape, std::uint64_t index) {
    std::vector<std::uint64_t> subscripts(shape.rank());
    for (std::size_t n = subscripts.size(); n-- > 0; index /= shape.dimensions[n]) {
        subscripts[n] = index % shape.dimensions[n];
    }
    return fmt::format("[{}]", fmt::join(subscripts, ","));
}

std::string decorated_value(const std::uint8_t* memory, Address address, const Shape& shape,
                            std::string_view member);

std::string decorated_elements(const std::uint8_t* memory, Address address, const Shape& shape) {
    std::string markup;
    for (std::uint64_t i = 0; i < shape.count(); ++i) {
        const Address at = element_address(address, shape, i);
        markup += fmt::format(R"(<Element Index="{}")", subscripts_text(shape, i));
        markup += shape.type->scalar == Scalar::none
                      ? ">" + decorated_value(memory, at, shape.element(), "") + "</Element>"
                      : fmt::format(R"( Value="{}"/>)", l5k_text(memory, at, shape.element()));
    }
    return markup;
}

std::string decorated_members(const std::uint8_t* memory, Address address, const Shape& shape) {
    std::string markup;
    for (const Member& member : shape.type->members) {
        if (shape.is_string() && member.shape.is_array()) {
            markup += fmt::format(
                R"(<DataValueMember Name="DATA" DataType="{}" Radix="ASCII">{}</DataValueMember>)",
                XmlPatch::escape(shape.type->name),
                XmlPatch::escape(quoted_text(memory, address, shape)));
        } else if (!member.hidden) {
            markup += decorated_value(memory, address + member.offset, member.shape, member.name);
        }
    }
    return markup;
}

// `member` is the value's name in a structure, or empty.
std::string decorated_value(const std::uint8_t* memory, Address address, const Shape& shape,
                            std::string_view member) {
    const std::string_view suffix = member.empty() ? "" : "Member";
    const std::string attributes =
        (member.empty() ? "" : fmt::format(R"( Name="{}")", XmlPatch::escape(member))) +
        fmt::format(R"( DataType="{}")", XmlPatch::escape(shape.type->name));
    if (shape.is_array()) {
        return fmt::format(R"(<Array{0}{1} Dimensions="{2}">{3}</Array{0}>)", suffix, attributes,
                           fmt::join(std::span(shape.dimensions).first(shape.rank()), ","),
                           decorated_elements(memory, address, shape));
    }
    if (shape.scalar() != Scalar::none) {
        return fmt::format(R"(<DataValue{}{} Value="{}"/>)", suffix, attributes,
                           l5k_text(memory, address, shape));
    }
    return fmt::format("<Structure{0}{1}>{2}</Structure{0}>", suffix, attributes,
                       decorated_members(memory, address, shape));
}

} // namespace

std::string quoted_text(const std::uint8_t* memory, Address address, const Shape& shape) {
    return quote_string(load_string(memory, address, shape.type->capacity));
}

std::string l5k_text(const std::uint8_t* memory, Address address, const Shape& shape) {
    if (shape.scalar() != Scalar::none) {
        return format_scalar(memory, address, shape.scalar());
    }
    std::vector<std::string> items;
    for (std::uint64_t i = 0; shape.is_array() && i < shape.count(); ++i) {
        items.push_back(l5k_text(memory, element_address(address, shape, i), shape.element()));
    }
    for (const Member& member : shape.type->members) {
        if (!shape.is_array() && !member.overlay) {
            items.push_back(shape.is_string() && member.shape.is_array()
                                ? quoted_text(memory, address, shape)
                                : l5k_text(memory, address + member.offset, member.shape));
        }
    }
    return fmt::format("[{}]", fmt::join(items, ","));
}

std::string decorated_markup(const std::uint8_t* memory, const Shape& shape) {
    return decorated_value(memory, 0, shape, "");
}

} // namespace rungtime::ladder::l5x
