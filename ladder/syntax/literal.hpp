// Reads and writes numbers and strings as Logix writes them, in logic and in saved data alike.
#pragma once

#include "ladder/types/scalar.hpp"

#include <charconv>
#include <optional>
#include <string>
#include <string_view>

namespace rungtime::ladder {

// A number in each of the forms in which it may be stored.
struct Literal {
    enum class Kind : std::uint8_t {
        decimal,
        pattern, // 2#, 8#, 16# or characters: bits, with no sign of their own.
        real,
    };
    Kind kind = Kind::decimal;
    float single = 0; // Rounded straight from the digits, not through `real`.
    double real = 0;
    Wide integer = 0;           // 0 for a REAL.
    Scalar type = Scalar::none; // What its suffix makes it: U, L or UL, or L after a REAL.

    static Literal of(Wide value);
    static Literal of_real(double value);
    [[nodiscard]] Literal negated() const;
};

// Reads the whole text: 42, 7UL, -1.5e+003, 16#00ff, 2#0000_0001, 1.#QNAN, 1.$, '$10', T#2s_5ms or
// DT#1970-01-01-00:00:00.000_000Z.
std::optional<Literal> parse_number(std::string_view text);

// std::from_chars for a float or a double. Use this instead, since the site's libc++ lacks that.
template <typename Float> std::from_chars_result read_float(std::string_view text, Float& value);

// Reads the whole text in the same way. Gives nothing if the number is out of range.
template <typename Float> std::optional<Float> parse_float(std::string_view text);

// Reads 'text' with its $ escapes. Gives nothing if the quotes or an escape are wrong.
std::optional<std::string> parse_string(std::string_view text);

// The reverse, with every byte outside printable ASCII escaped.
std::string quote_string(std::string_view bytes);

// Stores a literal if the type can hold it, and says whether it could.
bool store_literal(std::uint8_t* memory, Address address, Scalar type, const Literal& literal);

// `0` or `1`, a decimal integer, or the shortest REAL that reads back the same.
std::string format_scalar(const std::uint8_t* memory, Address address, Scalar type);

} // namespace rungtime::ladder
