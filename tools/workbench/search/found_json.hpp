// Writes the results of a search as JSON, for `find --json` and for the page. docs/searching.md
// describes the fields.
#pragma once

#include "tools/workbench/search/find_text.hpp"
#include "tools/workbench/search/find_uses.hpp"

#include <nlohmann/json_fwd.hpp>

namespace rungtime::tools {

// `thing` is what it is a use of.
nlohmann::json json_of(const FoundUse& use, const FoundThing& thing);
nlohmann::json json_of(const TextMatch& match);

// One array with an element to a line, so that it suits grep too.
std::string to_json_text(const FoundUses& found);
std::string to_json_text(const FoundText& found);

} // namespace rungtime::tools
