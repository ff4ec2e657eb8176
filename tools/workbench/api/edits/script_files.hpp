// A project's scripts as files: their names, their encodings, and how they are written to disk.
#pragma once

#include "tools/workbench/api/source.hpp"

namespace rungtime::tools::api {

// Changes to files are files too, in which an empty one stands for one that is deleted.
Files changes_between(const Files& before, const Files& after);
Files with_changes(Files files, const Files& changes);
std::string bytes_in(const Files& files, const std::string& name); // Empty if there is none.

// A script's lines as UTF-8. If it ends with a line end, the last is empty.
std::vector<std::string> script_lines(const std::string& bytes);
// The reverse, with the encoding and the line ends of the file `like`.
std::string script_bytes(const std::vector<std::string>& lines, std::string_view like);

// The `project` line that makes a new script one of this project's.
std::string project_line(const Source& source);

// The rest throw std::runtime_error to refuse.

// A new script's name must be a plain one that ends in .plctest, and works on every system. No file
// in the project's folder may have it, apart from a script that the page has `saved` and deleted.
void check_new_script_name(const Source& source, const Files& saved, const std::string& name);

// Refuses unless the file on disk has these bytes, or is absent if they are empty. It also refuses
// a link, and a file that is read-only.
void require_unchanged_on_disk(const Source& source, const std::string& name,
                               const std::string& bytes);
// Replaces the file in the project's folder atomically, or removes it if `bytes` is empty.
void write_script(const Source& source, const std::string& name, const std::string& bytes);

} // namespace rungtime::tools::api
