// Parses and formats numbers, times, dates and strings.
#include "ladder/syntax/literal.hpp"

#include "ladder/source/name.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <limits>
#include <span>

#ifndef __cpp_lib_to_chars
#include <fast_float/fast_float.h>
#endif

namespace rungtime::ladder {
namespace {

std::optional<std::uint64_t> parse_digits(std::string_view text, int base) {
    std::string digits(text);
    std::erase(digits, '_');
    std::uint64_t value = 0;
    const char* last = digits.data() + digits.size();
    const auto [end, error] = std::from_chars(digits.data(), last, value, base);
    return error == std::errc{} && end == last ? std::optional(value) : std::nullopt;
}

Literal pattern(std::uint64_t bits) {
    Literal literal = Literal::of(bits);
    literal.kind = Literal::Kind::pattern;
    return literal;
}

std::optional<Literal> parse_real(std::string_view text) {
    const std::string word = upper(text);
    if (word == "1.$" || word.starts_with("1.#INF")) {
        return Literal::of_real(std::numeric_limits<double>::infinity());
    }
    if (word.starts_with("1.#QNAN") || word.starts_with("1.#IND") || word.starts_with("1.#SNAN") ||
        word.starts_with("1.#NAN")) {
        return Literal::of_real(std::numeric_limits<double>::quiet_NaN());
    }
    std::string digits(text);
    std::erase(digits, '_');
    const std::optional<double> value = parse_float<double>(digits);
    if (!value) {
        return std::nullopt;
    }
    Literal literal = Literal::of_real(*value);
    literal.single = parse_float<float>(digits).value_or(literal.single);
    return literal;
}

// "2h_3m_4s_1us", as a count of `tick` nanoseconds.
std::optional<Literal> parse_duration(std::string_view text, std::int64_t tick) {
    static constexpr std::array<std::pair<std::string_view, std::int64_t>, 7> table = {
        {{"ms", 1'000'000},
         {"us", 1'000},
         {"ns", 1},
         {"d", 86'400'000'000'000},
         {"h", 3'600'000'000'000},
         {"m", 60'000'000'000},
         {"s", 1'000'000'000}}};
    const std::span units(table);
    const bool negative = text.starts_with('-');
    text.remove_prefix(negative ? 1 : 0);
    Wide total = 0;
    do {
        const std::size_t digits = std::min(text.find_first_not_of("0123456789_"), text.size());
        const auto count = parse_digits(text.substr(0, digits), 10);
        text.remove_prefix(digits);
        const auto unit = std::ranges::find_if(
            units, [&](const auto& each) { return name_starts_with(text, each.first); });
        if (!count || unit == units.end() || total > highest(Scalar::lint) * tick) {
            return std::nullopt;
        }
        total += Wide{*count} * unit->second;
        text.remove_prefix(unit->first.size());
    } while (!text.empty());
    return Literal::of((negative ? -total : total) / tick);
}

// "1970-01-01-00:00:00.000_000Z" or "...(UTC-05:00)", in `tick` nanoseconds since 1970.
std::optional<Literal> parse_date(std::string_view text, std::int64_t tick) {
    bool valid = true;
    const auto field = [&](std::size_t at, std::size_t length, std::uint64_t most) {
        const auto value = parse_digits(text.substr(std::min(at, text.size()), length), 10);
        valid = valid && value && *value <= most;
        return static_cast<int>(value.value_or(0));
    };
    const std::chrono::year_month_day date{
        std::chrono::year{field(0, 4, 9999)},
        std::chrono::month{static_cast<unsigned>(field(5, 2, 12))},
        std::chrono::day{static_cast<unsigned>(field(8, 2, 31))}};
    Wide seconds = (field(11, 2, 23) * 3600) + (field(14, 2, 59) * 60) + field(17, 2, 60);
    if (const std::size_t zone = text.find("(UTC");
        zone != std::string_view::npos && zone + 5 < text.size()) {
        const int offset = (field(zone + 5, 2, 23) * 3600) + (field(zone + 8, 2, 59) * 60);
        seconds += text[zone + 4] == '-' ? offset : -offset;
    }
    if (!valid || !date.ok()) {
        return std::nullopt;
    }
    seconds += Wide{std::chrono::sys_days{date}.time_since_epoch().count()} * 86'400;
    Wide nanoseconds = seconds * 1'000'000'000;
    Wide worth = 100'000'000;
    for (std::size_t at = 20;
         at < text.size() && text[19] == '.' && (is_digit(text[at]) || text[at] == '_'); ++at) {
        if (text[at] != '_') {
            nanoseconds += (text[at] - '0') * worth;
            worth /= 10;
        }
    }
    return Literal::of(nanoseconds / tick);
}

// What follows a radix, or the prefix of a time or a date, and its '#'.
std::optional<Literal> parse_prefixed(std::string_view prefix, std::string_view text) {
    if (prefix == "2" || prefix == "8" || prefix == "16") {
        const auto bits = parse_digits(text, prefix == "16" ? 16 : prefix.front() - '0');
        return bits ? std::optional(pattern(*bits)) : std::nullopt;
    }
    if (same_name(prefix, "T") || same_name(prefix, "T32") || same_name(prefix, "LT")) {
        return parse_duration(text, same_name(prefix, "LT") ? 1 : 1000);
    }
    if (same_name(prefix, "DT") || same_name(prefix, "LDT")) {
        return parse_date(text, same_name(prefix, "LDT") ? 1 : 1000);
    }
    return std::nullopt;
}

std::optional<Literal> parse_characters(std::string_view text) {
    const auto bytes = parse_string(text);
    if (!bytes || bytes->size() > 8) {
        return std::nullopt;
    }
    std::uint64_t bits = 0;
    for (const char c : *bytes) {
        bits = (bits << 8U) | static_cast<unsigned char>(c);
    }
    return pattern(bits);
}

// Digits, with a radix or a point or neither.
std::optional<Literal> parse_without_suffix(std::string_view text) {
    if (const std::size_t hash = text.find('#');
        hash != std::string_view::npos && !text.starts_with("1.")) {
        return parse_prefixed(text.substr(0, hash), text.substr(hash + 1));
    }
    if (text.find_first_of(".eE") != std::string_view::npos) {
        return parse_real(text);
    }
    const auto value = parse_digits(text, 10);
    return value ? std::optional(Literal::of(*value)) : std::nullopt;
}

Scalar type_of_suffix(std::string_view suffix, Literal::Kind kind) {
    const bool is_long = suffix.find_first_of("Ll") != std::string_view::npos;
    const bool is_unsigned = suffix.find_first_of("Uu") != std::string_view::npos;
    if (kind == Literal::Kind::real) {
        return is_long ? Scalar::lreal : Scalar::none;
    }
    if (is_unsigned) {
        return is_long ? Scalar::ulint : Scalar::udint;
    }
    return is_long ? Scalar::lint : Scalar::none;
}

// A literal without its sign.
std::optional<Literal> parse_magnitude(std::string_view text) {
    if (text.starts_with('\'')) {
        return parse_characters(text);
    }
    if (text.empty() || (!is_digit(text.front()) && text.front() != '.')) { // A time or a date.
        return text.find('#') == std::string_view::npos ? std::nullopt : parse_without_suffix(text);
    }
    const std::size_t suffix = text.find_last_not_of("ULul") + 1;
    std::optional<Literal> literal = parse_without_suffix(text.substr(0, suffix));
    if (literal) {
        literal->type = type_of_suffix(text.substr(suffix), literal->kind);
    }
    return literal;
}

template <typename Float> std::string format_float(Float value) {
    if (std::isnan(value)) {
        return "1.#QNAN";
    }
    if (std::isinf(value)) {
        return value < 0 ? "-1.#INF" : "1.#INF";
    }
    return fmt::format("{}", value);
}

} // namespace

template <typename Float> std::from_chars_result read_float(std::string_view text, Float& value) {
#ifdef __cpp_lib_to_chars
    return std::from_chars(text.data(), text.data() + text.size(), value);
#else
    Float found = value;
    const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), found);
    // fast_float 3 gives infinity or zero, and no error, for a number that is out of range.
    const std::string_view number(text.data(), end);
    if ((std::isinf(found) || found == 0) &&
        number.find_first_of("123456789") < number.find_first_of("eE")) {
        return {end, std::errc::result_out_of_range};
    }
    value = found;
    return {end, error};
#endif
}
template std::from_chars_result read_float(std::string_view text, float& value);
template std::from_chars_result read_float(std::string_view text, double& value);

template <typename Float> std::optional<Float> parse_float(std::string_view text) {
    Float value = 0;
    const auto [end, error] = read_float(text, value);
    return error == std::errc{} && end == text.data() + text.size() ? std::optional(value)
                                                                    : std::nullopt;
}
template std::optional<float> parse_float(std::string_view text);
template std::optional<double> parse_float(std::string_view text);

Literal Literal::of(Wide value) {
    return {Kind::decimal, static_cast<float>(value), static_cast<double>(value), value};
}

Literal Literal::of_real(double value) { return {Kind::real, static_cast<float>(value), value, 0}; }

Literal Literal::negated() const {
    Literal result = kind == Kind::real ? Literal{kind, -single, -real, 0} : of(-integer);
    // A negative number keeps its suffix's width, and cannot be unsigned.
    result.type = type == Scalar::udint   ? Scalar::none
                  : type == Scalar::ulint ? Scalar::lint
                                          : type;
    return result;
}

std::optional<Literal> parse_number(std::string_view text) {
    const bool negative = text.starts_with('-');
    text.remove_prefix(negative || text.starts_with('+') ? 1 : 0);
    const auto literal = parse_magnitude(text);
    return literal && negative ? literal->negated() : literal;
}

std::optional<std::string> parse_string(std::string_view text) {
    static constexpr std::string_view letters = "$'\"LPRT";
    static constexpr std::string_view meanings = "$'\"\n\f\r\t";
    if (text.size() < 2 || text.front() != '\'' || text.back() != '\'') {
        return std::nullopt;
    }
    std::string bytes;
    for (text = text.substr(1, text.size() - 2); !text.empty();) {
        if (text.front() != '$') {
            bytes += text.front();
            text.remove_prefix(1);
        } else if (const std::size_t at =
                       text.size() > 1 ? letters.find(upper(text[1])) : letters.size();
                   at < letters.size()) {
            bytes += meanings[at];
            text.remove_prefix(2);
        } else if (name_starts_with(text, "$N")) {
            bytes += "\r\n";
            text.remove_prefix(2);
        } else if (const auto code = parse_digits(text.substr(1, 2), 16); code && text.size() > 2) {
            bytes += static_cast<char>(*code);
            text.remove_prefix(3);
        } else {
            return std::nullopt;
        }
    }
    return bytes;
}

std::string quote_string(std::string_view bytes) {
    std::string text = "'";
    for (const char c : bytes) {
        const auto code = static_cast<unsigned char>(c);
        if (code < 0x20 || code > 0x7E) {
            text += fmt::format("${:02X}", code);
            continue;
        }
        if (c == '$' || c == '\'') {
            text += '$';
        }
        text += c;
    }
    return text + "'";
}

bool store_literal(std::uint8_t* memory, Address address, Scalar type, const Literal& literal) {
    if (type == Scalar::lreal) {
        store(memory + (address / 8), literal.real);
        return true;
    }
    if (type == Scalar::real) {
        store(memory + (address / 8), literal.single);
        return std::isfinite(literal.single) || !std::isfinite(literal.real);
    }
    Wide value = literal.integer;
    if (literal.kind == Literal::Kind::real) {
        if (std::trunc(literal.real) != literal.real || std::abs(literal.real) > 0x1p64) {
            return false;
        }
        value = static_cast<Wide>(literal.real);
    }
    const bool is_pattern = literal.kind == Literal::Kind::pattern;
    if (value < lowest(type) ||
        value > (is_pattern ? (Wide{1} << bits_of(type)) - 1 : highest(type))) {
        return false;
    }
    store_integer(memory, address, type, static_cast<std::uint64_t>(value));
    return true;
}

std::string format_scalar(const std::uint8_t* memory, Address address, Scalar type) {
    if (type == Scalar::real) {
        return format_float(load<float>(memory + (address / 8)));
    }
    if (type == Scalar::lreal) {
        return format_float(load<double>(memory + (address / 8)));
    }
    return fmt::format("{}", load_integer<Wide>(memory, address, type));
}

} // namespace rungtime::ladder
