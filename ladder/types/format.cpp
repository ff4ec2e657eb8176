// Formats values in tag memory, and visits the numbers and strings inside them.
#include "ladder/types/format.hpp"

#include "ladder/syntax/literal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace rungtime::ladder {
namespace {

// `left` counts down the values that may still be written.
void append_value(std::string& text, const std::uint8_t* memory, Address address,
                  const Shape& shape, std::size_t& left) {
    if (shape.is_string() || shape.scalar() != Scalar::none) {
        text += shape.is_string() ? quote_string(load_string(memory, address, shape.type->capacity))
                                  : format_scalar(memory, address, shape.scalar());
        left -= left > 0 ? 1 : 0;
        return;
    }
    const std::uint64_t count = shape.is_array() ? shape.count() : shape.type->members.size();
    text += shape.is_array() ? '[' : '{';
    const char* separator = "";
    for (std::size_t i = 0; i < count; ++i) {
        if (!shape.is_array() && shape.type->members[i].hidden) {
            continue;
        }
        text += std::exchange(separator, ", ");
        if (left == 0) {
            text += "...";
            break;
        }
        if (shape.is_array()) {
            append_value(text, memory, address + static_cast<Address>(i * shape.type->bits),
                         shape.element(), left);
        } else {
            const Member& member = shape.type->members[i];
            text += member.name + ": ";
            append_value(text, memory, address + member.offset, member.shape, left);
        }
    }
    text += shape.is_array() ? ']' : '}';
}

std::string subscripts(std::uint64_t flat, const Shape& shape) {
    std::string text = "]";
    for (std::size_t i = shape.rank(); i-- > 0; flat /= shape.dimensions[i]) {
        text.insert(0, fmt::format("{}{}", i == 0 ? '[' : ',', flat % shape.dimensions[i]));
    }
    return text;
}

} // namespace

std::string_view load_string(const std::uint8_t* memory, Address address, std::uint32_t capacity) {
    const std::int64_t length = load<std::int32_t>(memory + (address / 8));
    return {reinterpret_cast<const char*>(memory + ((address + string_data_offset) / 8)),
            static_cast<std::size_t>(std::clamp<std::int64_t>(length, 0, capacity))};
}

void store_string(std::uint8_t* memory, Address address, std::string_view text) {
    if (!text.empty()) {
        std::memmove(memory + ((address + string_data_offset) / 8), text.data(), text.size());
    }
    store(memory + (address / 8), static_cast<std::int32_t>(text.size()));
}

std::string format_value(const std::uint8_t* memory, Address address, const Shape& shape,
                         std::size_t most) {
    std::string text;
    append_value(text, memory, address, shape, most);
    return text;
}

bool for_each_leaf(const std::string& path, Address address, const Shape& shape,
                   const LeafVisitor& visit) {
    if (shape.is_string() || shape.scalar() != Scalar::none) {
        return visit(path, address, shape);
    }
    if (!shape.is_array()) {
        return std::ranges::all_of(shape.type->members, [&](const Member& member) {
            return member.hidden || for_each_leaf(path + "." + member.name, address + member.offset,
                                                  member.shape, visit);
        });
    }
    for (std::uint64_t i = 0; i < shape.count(); ++i) {
        if (!for_each_leaf(path + subscripts(i, shape),
                           address + static_cast<Address>(i * shape.type->bits), shape.element(),
                           visit)) {
            return false;
        }
    }
    return true;
}

} // namespace rungtime::ladder
