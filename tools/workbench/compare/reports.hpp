// Writes the differences between two projects as text, JSON or HTML.
#pragma once

#include "tools/workbench/compare/compare.hpp"

namespace rungtime::tools::compare {

// A few lines for each change, or nothing if there is none. `colour` adds ANSI escape sequences.
std::string text_report(const std::vector<Change>& changes, bool colour);

// One array, on one line. docs/comparing.md gives its fields.
std::string json_report(const std::vector<Change>& changes);

// A page that needs no other file, with the two versions side by side.
std::string html_report(const Version& before, const Version& after,
                        const Differences& differences);

// An SVG picture of a rung, `columns` cells wide, with its marked instructions tinted.
std::string rung_picture(const Version& version, const Excerpt& rung, bool is_new, int columns);

// Such as "3 differences", or "No differences in logic or declarations".
std::string describe_count(std::size_t changes);

} // namespace rungtime::tools::compare
