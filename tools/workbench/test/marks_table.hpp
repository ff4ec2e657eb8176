// The marks of a class as a table in CSV, with a row for each submission.
#pragma once

#include "tools/workbench/test/marking.hpp"

namespace rungtime::tools {

// The name of each test's column.
std::vector<std::string> column_names(const std::vector<Script>& scripts);

// Each of these is a whole line.
std::string csv_heading(const std::vector<Script>& scripts);
std::string csv_row(const Marks& marks);

// Why a file with this path is not taken for a submission. Empty if it is taken.
std::string_view why_not_marked(const std::string& path);

} // namespace rungtime::tools
