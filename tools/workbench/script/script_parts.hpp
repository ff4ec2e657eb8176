// Changes a project as a script's lines say: its tags, its own logic, its stubs and its `only`.
#pragma once

#include "ladder/model.hpp"
#include "tools/workbench/script/script.hpp"

namespace rungtime::tools {

// Whether a `tag` line's value is a list in brackets. A list becomes the tag's saved data. Any
// other value is assigned before the first scan.
bool has_list_value(const Line& line);

// The script must be the second of the project's files. `first_own` is as for Planner::plan.
// Returns the name of the program that `only` chose, or an empty string.
std::string add_script_parts(std::span<const Line> lines, std::size_t first_own,
                             ladder::model::Project& project, ladder::Diagnostics& diagnostics);

} // namespace rungtime::tools
