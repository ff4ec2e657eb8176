// Cuts and wraps text by the cells that its characters cover.
#include "tools/workbench/draw/wrapping.hpp"

#include "ladder/source/name.hpp"
#include "ladder/source/text.hpp"

#include <algorithm>
#include <utility>

namespace rungtime::tools {
namespace {

// Splits text at its line ends. A long line that is followed by a deeply indented one was only
// wrapped to suit the XML around it, so those two are joined.
std::vector<std::string> authors_lines(std::string_view text) {
    constexpr std::string_view indented_as_xml = "        ";
    constexpr std::size_t long_line = 60;
    std::vector<std::string> lines;
    while (!text.empty()) {
        const std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        if (line.starts_with(indented_as_xml) && !ladder::trim(line).empty() && !lines.empty() &&
            ladder::trim(lines.back()).size() >= long_line) {
            lines.back().append(" ").append(ladder::printable(ladder::trim(line)));
        } else {
            lines.push_back(ladder::printable(line.substr(0, line.find_last_not_of(" \t") + 1)));
        }
    }
    return lines;
}

// Takes characters out of the line's runs of one sign, such as =====, if that makes it fit.
std::string with_shorter_rules(const std::string& line, int room) {
    constexpr std::string_view signs = "=-*_#~+/\\<>.";
    constexpr int shortest_rule = 4;
    const auto with_rules_up_to = [&](int longest) {
        std::string result;
        int run = 0;
        for (const char c : line) {
            run = result.ends_with(c) ? run + 1 : 1;
            if (run <= longest || signs.find(c) == std::string_view::npos) {
                result += c;
            }
        }
        return result;
    };
    if (width_of(line) <= room || width_of(with_rules_up_to(shortest_rule)) > room) {
        return with_rules_up_to(room);
    }
    int longest = room;
    while (width_of(with_rules_up_to(longest)) > room) {
        --longest;
    }
    return with_rules_up_to(longest);
}

// Adds one of the author's lines to `lines`, wrapped. Its later lines are indented as its first.
void wrap_line(std::string_view text, int room, std::vector<std::string>& lines) {
    if (width_of(text) <= room) {
        lines.emplace_back(text);
        return;
    }
    const std::string indent(
        std::min(text.find_first_not_of(' '), static_cast<std::size_t>(room) / 4), ' ');
    room -= width_of(indent);
    std::string line;
    for (text = ladder::trim(text); !text.empty(); text = ladder::trim(text)) {
        const std::string_view word = text.substr(0, text.find(' '));
        text.remove_prefix(word.size());
        for (const std::string& part : cut_into_lines(word, room)) {
            if (!line.empty() && width_of(line) + 1 + width_of(part) > room) {
                lines.push_back(indent + std::exchange(line, {}));
            }
            line.append(line.empty() ? "" : " ").append(part);
        }
    }
    lines.push_back(indent + line);
}

} // namespace

int width_of(std::string_view text) { return static_cast<int>(ladder::display_width(text)); }

std::vector<std::string> cut_into_lines(std::string_view text, int room) {
    std::vector<std::string> lines(1);
    int used = 0;
    while (!text.empty()) {
        std::string character;
        ladder::append_character(character, ladder::take_character(text));
        if (used + width_of(character) > room) {
            lines.emplace_back();
            used = 0;
        }
        lines.back() += character;
        used += width_of(character);
    }
    return lines;
}

std::vector<std::string> wrap_comment(std::string_view text, int room) {
    std::vector<std::string> lines;
    for (const std::string& line : authors_lines(text)) {
        if (!line.empty() || (!lines.empty() && !lines.back().empty())) {
            wrap_line(with_shorter_rules(line, room), room, lines);
        }
    }
    return lines;
}

} // namespace rungtime::tools
