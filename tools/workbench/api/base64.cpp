// Each digit of Base64 holds six bits, and '=' pads the text to a multiple of four digits.
#include "tools/workbench/api/base64.hpp"

#include <array>
#include <cstdint>
#include <stdexcept>

namespace rungtime::tools::api {
namespace {

constexpr std::string_view base64_digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
constexpr std::uint8_t not_a_digit = 64;
constexpr auto base64_values = [] {
    std::array<std::uint8_t, 256> values{};
    values.fill(not_a_digit);
    for (std::uint8_t value = 0; value < not_a_digit; ++value) {
        values[static_cast<std::uint8_t>(base64_digits[value])] = value;
    }
    return values;
}();

} // namespace

std::string to_base64(std::string_view bytes) {
    std::string text((bytes.size() + 2) / 3 * 4, '=');
    auto next = text.begin();
    unsigned bits = 0;
    unsigned count = 0; // How many of the lowest bits are still to be written.
    for (const char byte : bytes) {
        bits = (bits << 8U) | static_cast<std::uint8_t>(byte);
        for (count += 8; count >= 6;) {
            count -= 6;
            *next++ = base64_digits[(bits >> count) & 63U];
        }
    }
    if (count > 0) {
        *next = base64_digits[(bits << (6 - count)) & 63U];
    }
    return text;
}

std::string from_base64(std::string_view text) {
    text = text.substr(0, text.find_last_not_of('=') + 1);
    std::string bytes(text.size() * 3 / 4, '\0');
    auto next = bytes.begin();
    unsigned bits = 0;
    unsigned count = 0;
    for (const char digit : text) {
        const std::uint8_t value = base64_values[static_cast<std::uint8_t>(digit)];
        if (value == not_a_digit) {
            throw std::runtime_error("a file's bytes must be given in Base64");
        }
        bits = (bits << 6U) | value;
        count += 6;
        if (count >= 8) {
            count -= 8;
            *next++ = static_cast<char>(bits >> count);
        }
    }
    return bytes;
}

} // namespace rungtime::tools::api
