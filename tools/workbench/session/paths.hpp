// Operations on paths that also hold for Windows's \\server\share. MinGW's std::filesystem takes
// that for the folder \server\share of the current drive.
#pragma once

#include <algorithm>
#include <filesystem>

namespace rungtime::tools {

// Whether the path starts with two separators, on a system where that names a server.
inline bool is_on_server(const std::filesystem::path& path) {
    const auto separates = [](auto c) { return c == '/' || c == '\\'; };
    const auto& text = path.native();
    return std::filesystem::path::preferred_separator == '\\' && text.size() > 2 &&
           separates(text[0]) && separates(text[1]);
}

// Removes each "." and ".." that it can, like `lexically_normal`. The separators become slashes, so
// that a report names a file in the same way on every system.
inline std::filesystem::path normal_path(const std::filesystem::path& path) {
    using Path = std::filesystem::path;
    Path::string_type text = path.lexically_normal().native();
    std::ranges::replace(text, Path::preferred_separator, Path::value_type{'/'});
    return is_on_server(path) && !is_on_server(text) ? Path::value_type{'/'} + text : text;
}

// Where `path` leads if it is written in a file that lies in `folder`.
inline std::filesystem::path path_from(const std::filesystem::path& folder,
                                       const std::filesystem::path& path) {
    return normal_path(is_on_server(path) ? path : folder / path);
}

// The path to write in the file `from`, to name the file `to`. It is relative if it can be.
inline std::filesystem::path path_between(const std::filesystem::path& from,
                                          const std::filesystem::path& to) {
    const auto whole = [](const std::filesystem::path& path) {
        return is_on_server(path) ? path : std::filesystem::absolute(path);
    };
    const std::filesystem::path folder = whole(from).parent_path();
    return is_on_server(folder) || is_on_server(whole(to))
               ? normal_path(whole(to)).lexically_proximate(normal_path(folder))
               : std::filesystem::proximate(to, folder);
}

} // namespace rungtime::tools
