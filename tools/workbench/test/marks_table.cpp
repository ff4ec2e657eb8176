// Writes marks as CSV that is safe to open in a spreadsheet.
#include "tools/workbench/test/marks_table.hpp"

#include "ladder/source/name.hpp"
#include "ladder/source/text.hpp"
#include "tools/workbench/test/find_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace rungtime::tools {
namespace {

// Escapes text for a CSV cell. Students choose their files' names, and a spreadsheet evaluates a
// cell that starts like a formula, so such a cell gets a leading apostrophe. Some spreadsheets
// split at semicolons, so those are quoted too.
std::string csv_cell(std::string_view raw) {
    std::string text = ladder::printable(raw);
    if (ladder::trim(text).find_first_of("=+-@") == 0) {
        text.insert(0, 1, '\'');
    }
    if (text.find_first_of(",;\"\t\r\n") == std::string::npos) {
        return text;
    }
    std::string quoted = "\"";
    for (const char c : text) {
        quoted.append(c == '"' ? 2 : 1, c);
    }
    return quoted + '"';
}

} // namespace

std::vector<std::string> column_names(const std::vector<Script>& scripts) {
    std::vector<std::string> names;
    for (const Script& script : scripts) {
        for (const Test& test : script.tests) {
            names.push_back(scripts.size() > 1 ? script.file + ": " + test.name : test.name);
        }
    }
    return names;
}

std::string csv_heading(const std::vector<Script>& scripts) {
    std::string row = "submission,passed,failed,";
    for (const std::string& name : column_names(scripts)) {
        row += csv_cell(name) + ",";
    }
    return row + "error\n";
}

std::string csv_row(const Marks& marks) {
    const auto failed = std::count(marks.passed.begin(), marks.passed.end(), false);
    std::string row = fmt::format("{},{},{},", csv_cell(marks.project),
                                  std::ssize(marks.passed) - failed, failed);
    for (const bool passed : marks.passed) {
        row += passed ? "pass," : "fail,";
    }
    return row + csv_cell(marks.error) + "\n";
}

std::string_view why_not_marked(const std::string& path) {
    if (is_hidden(path)) {
        return "it is hidden";
    }
    const std::string extension = ladder::upper(std::filesystem::path(path).extension().string());
    if (extension == ".L5X") {
        return "";
    }
    if (extension == ".ACD" || extension == ".L5K") {
        return "it must be saved as L5X in Studio 5000";
    }
    return extension == ".ZIP" ? "it must be unpacked" : "its name does not end in .L5X";
}

} // namespace rungtime::tools
