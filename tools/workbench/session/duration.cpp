// Converts lengths of time to and from text.
#include "tools/workbench/session/duration.hpp"

#include "ladder/source/name.hpp"
#include "ladder/syntax/literal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

namespace rungtime::tools {

using namespace std::chrono_literals;

std::optional<Duration> parse_duration(std::string_view text) {
    static constexpr auto units = std::to_array<std::pair<std::string_view, Duration>>(
        {{"us", 1us}, {"µs", 1us}, {"ms", 1ms}, {"s", 1s}, {"min", 1min}, {"h", 1h}, {"d", 24h}});
    const std::string_view number = text.substr(0, text.find_first_not_of("-.0123456789"));
    const double count = ladder::parse_float<double>(number).value_or(-1);
    const std::string_view name = ladder::trim(text.substr(number.size()));
    const std::span<const std::pair<std::string_view, Duration>> all = units;
    const auto unit = std::ranges::find_if(
        all, [&](const auto& each) { return ladder::same_name(each.first, name); });
    if (unit == all.end() || count < 0 || count * unit->second > longest_duration) {
        return std::nullopt;
    }
    // The whole part is multiplied as an integer, so that a long time loses no precision.
    double whole = 0;
    const double fraction = std::modf(count, &whole);
    return (static_cast<Duration::rep>(whole) * unit->second) +
           std::chrono::round<Duration>(fraction * unit->second);
}

std::string format_milliseconds(Duration duration) {
    std::string text = fmt::format("{}.{:03}", duration / 1ms, duration % 1ms / 1us);
    text.erase(text.find_last_not_of('0') + 1);
    return text.ends_with('.') ? text.substr(0, text.size() - 1) : text;
}

std::string format_duration(Duration duration) {
    if (duration >= 1s && duration % 1s < 1us) {
        return fmt::format("{}s", duration / 1s);
    }
    return duration < 1ms && duration >= 1us ? fmt::format("{}us", duration / 1us)
                                             : format_milliseconds(duration) + "ms";
}

} // namespace rungtime::tools
