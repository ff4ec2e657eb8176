// The part of files.hpp that standard C++ can do, wherever its library knows symbolic links.
#include "io/platform/files/files.hpp"

#include <system_error>

namespace rungtime::io::platform {

bool is_link(const std::filesystem::path& path) {
    std::error_code ignored;
    return std::filesystem::is_symlink(path, ignored);
}

std::filesystem::path follow_links(std::filesystem::path path) {
    constexpr int most_links = 40; // Links may form a loop.
    std::error_code ignored;
    for (int links = 0; links < most_links && is_link(path); ++links) {
        path = path.parent_path() / std::filesystem::read_symlink(path, ignored);
    }
    return std::filesystem::absolute(path, ignored);
}

} // namespace rungtime::io::platform
