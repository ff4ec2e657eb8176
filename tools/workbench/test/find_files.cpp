// Searches folders for the files with one extension.
#include "tools/workbench/test/find_files.hpp"

#include "ladder/source/name.hpp"
#include "tools/workbench/session/paths.hpp"

#include <filesystem>
#include <set>

namespace rungtime::tools {

namespace fs = std::filesystem;

namespace {

bool can_be_listed(const fs::path& folder) {
    std::error_code error;
    const fs::directory_iterator entries(folder, error);
    return !error;
}

} // namespace

bool is_hidden(const std::string& path) {
    return fs::path(path).filename().string().starts_with('.');
}

std::vector<std::string> find_files(const std::vector<std::string>& paths,
                                    std::string_view extension, std::vector<std::string>* skipped) {
    std::vector<std::string> files;
    std::set<fs::path> seen;
    std::set<fs::path> others;
    for (const std::string& path : paths) {
        std::set<fs::path> found;
        if (!fs::is_directory(path)) {
            found.insert(path);
        } else {
            for (fs::recursive_directory_iterator
                     each(path, fs::directory_options::skip_permission_denied),
                 end;
                 each != end; ++each) {
                if (is_hidden(each->path().string())) {
                    each.disable_recursion_pending();
                    others.insert(normal_path(each->path()));
                } else if (!each->is_directory()) {
                    const bool wanted =
                        ladder::same_name(each->path().extension().string(), extension);
                    (wanted ? found : others).insert(normal_path(each->path()));
                } else if (each->is_symlink() || !can_be_listed(each->path())) {
                    others.insert(normal_path(each->path()));
                }
            }
        }
        for (const fs::path& file : found) {
            if (seen.insert(fs::absolute(file).lexically_normal()).second) {
                files.push_back(file.string());
            }
        }
    }
    for (const fs::path& other : others) {
        if (skipped != nullptr && seen.insert(fs::absolute(other).lexically_normal()).second) {
            skipped->push_back(other.string());
        }
    }
    return files;
}

} // namespace rungtime::tools
