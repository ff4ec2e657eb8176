// Writes the results of a search as text for a terminal.
#pragma once

#include "tools/workbench/search/find_text.hpp"
#include "tools/workbench/search/find_uses.hpp"

namespace rungtime::tools {

// These give whole lines, with the notes but without the problem.
std::string to_text(const FoundUses& found);
std::string to_text(const FoundText& found);

// "read", "write", "read-write" or "call".
std::string_view name_of(FoundUse::Access access);

// What else is to be said of the use, such as "possibly, left out". It may be empty.
std::string remarks_on(const FoundUse& use);

// The match with some of the text on each side of it, and "..." where that is cut.
struct Excerpt {
    std::string before;
    std::string match;
    std::string after;
};
Excerpt excerpt_of(const TextMatch& match);

} // namespace rungtime::tools
