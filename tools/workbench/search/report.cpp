// Lays results out in columns.
#include "tools/workbench/search/report.hpp"

#include "ladder/source/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

namespace rungtime::tools {
namespace {

constexpr std::size_t widest_place_column = 48; // A longer place pushes on only its own line.

std::string report_line(std::string_view text) { return ladder::printable(text) + "\n"; }

std::string heading_of(const FoundThing& thing) {
    return fmt::format("{}{}{}{}", thing.kind == "tag" ? "" : thing.kind + " ", thing.name,
                       thing.alias_for.empty() ? "" : ", an alias for " + thing.alias_for,
                       thing.description.empty() ? "" : ": " + thing.description);
}

std::string label_of(const TextMatch& match) {
    if (match.place.rung) {
        return match.place.text() + (match.kind == "comment" ? ", comment" : "");
    }
    return fmt::format("{} {}{}", match.kind, match.place.routine, match.name);
}

} // namespace

std::string_view name_of(FoundUse::Access access) {
    static constexpr auto names =
        std::to_array<std::string_view>({"write", "read-write", "call", "read"});
    return names.at(static_cast<std::size_t>(access));
}

std::string remarks_on(const FoundUse& use) {
    std::vector<std::string_view> remarks;
    if (use.is_possible) {
        remarks.emplace_back("possibly");
    }
    if (use.by_message) {
        remarks.emplace_back("as its data");
    }
    if (!use.runs) {
        remarks.emplace_back("left out of a run");
    }
    return fmt::format("{}", fmt::join(remarks, ", "));
}

Excerpt excerpt_of(const TextMatch& match) {
    constexpr std::size_t bytes_before = 40;
    constexpr std::size_t bytes_after = 80;
    const std::string_view text = match.text;
    const auto start_of_character = [&](std::size_t at) {
        while (at > 0 && at < text.size() && (static_cast<unsigned char>(text[at]) >> 6U) == 2) {
            --at;
        }
        return std::min(at, text.size());
    };
    const std::size_t first = start_of_character(match.match.begin);
    const std::size_t last = start_of_character(match.match.end);
    const std::size_t begin = start_of_character(first - std::min(first, bytes_before));
    const std::size_t end = start_of_character(last + bytes_after);
    return {fmt::format("{}{}", begin > 0 ? "..." : "", text.substr(begin, first - begin)),
            std::string(text.substr(first, last - first)),
            fmt::format("{}{}", text.substr(last, end - last), end < text.size() ? "..." : "")};
}

std::string to_text(const FoundUses& found) {
    std::string text;
    for (const FoundThing& thing : found.things) {
        text += (text.empty() ? "" : "\n") + report_line(heading_of(thing));
        std::size_t width = 0;
        for (const FoundUse& use : thing.uses) {
            width = std::max(width, std::min(use.place.text().size(), widest_place_column));
        }
        for (const FoundUse& use : thing.uses) {
            const std::string remarks = remarks_on(use);
            text += report_line(fmt::format("  {:<10}  {:<{}}  {}{}", name_of(use.access),
                                            use.place.text(), width, use.source,
                                            remarks.empty() ? "" : "  (" + remarks + ")"));
        }
        for (const std::string& note : thing.notes) {
            text += report_line("  " + note);
        }
    }
    return text;
}

std::string to_text(const FoundText& found) {
    std::string text;
    for (const TextMatch& each : found.matches) {
        const Excerpt excerpt = excerpt_of(each);
        text += report_line(fmt::format("{}: {}{}{}", label_of(each), excerpt.before, excerpt.match,
                                        excerpt.after));
    }
    for (const std::string& note : found.notes) {
        text += report_line(note);
    }
    return text;
}

} // namespace rungtime::tools
