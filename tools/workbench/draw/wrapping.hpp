// Breaks a project's text into lines that fit a drawing. Every `room` is a width in cells.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rungtime::tools {

// The cells that the text covers.
int width_of(std::string_view text);

// Cuts text into lines with no regard to words. There is at least one.
std::vector<std::string> cut_into_lines(std::string_view text, int room);

// Wraps a comment or a description at its blanks. It keeps the author's line ends, empty lines and
// indentation, and shortens a rule such as ======== to fit. Empty text gives no lines.
std::vector<std::string> wrap_comment(std::string_view text, int room);

} // namespace rungtime::tools
