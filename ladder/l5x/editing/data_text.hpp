// Writes a value in tag memory in the formats that L5X has for data.
#pragma once

#include "ladder/types/type.hpp"

namespace rungtime::ladder::l5x {

// A number, or a list such as [0,2000,0] with every member, hidden ones too.
std::string l5k_text(const std::uint8_t* memory, Address address, const Shape& shape);

// The markup of a Data element's content in the Decorated format, for a value at address 0.
std::string decorated_markup(const std::uint8_t* memory, const Shape& shape);

// A string's characters in single quotes.
std::string quoted_text(const std::uint8_t* memory, Address address, const Shape& shape);

} // namespace rungtime::ladder::l5x
