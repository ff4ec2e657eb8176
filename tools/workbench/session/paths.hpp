// Tidies the paths of files.
#pragma once

#include <filesystem>

namespace rungtime::tools {

// Removes each "." and ".." that it can, like `lexically_normal`. Where backslashes separate names,
// it also keeps both of those that start \\server\share, which MinGW's library reduces to one.
inline std::filesystem::path normal_path(const std::filesystem::path& path) {
    using Path = std::filesystem::path;
    const auto is_on_server = [](const Path& each) {
        const auto separates = [](auto c) { return c == '/' || c == '\\'; };
        const Path::string_type& text = each.native();
        return Path::preferred_separator == '\\' && text.size() > 2 && separates(text[0]) &&
               separates(text[1]);
    };
    const Path normal = path.lexically_normal();
    return is_on_server(path) && !is_on_server(normal) ? Path("\\") += normal : normal;
}

} // namespace rungtime::tools
