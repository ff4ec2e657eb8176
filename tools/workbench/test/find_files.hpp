// Turns the files and folders of a command line into a list of files.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rungtime::tools {

// Whether the last part of the path starts with a dot.
bool is_hidden(const std::string& path);

// Lists each path once. A folder is replaced by the files under it whose names end in `extension`,
// in any letter case, sorted by path. Hidden files and folders, such as editors leave, are skipped,
// and so are links to folders and folders that cannot be read. If `skipped` is not null, it
// receives those and the files with other extensions. Throws std::filesystem::filesystem_error.
std::vector<std::string> find_files(const std::vector<std::string>& paths,
                                    std::string_view extension,
                                    std::vector<std::string>* skipped = nullptr);

} // namespace rungtime::tools
