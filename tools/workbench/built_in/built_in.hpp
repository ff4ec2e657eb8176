// The files that the build puts inside the program: programs/, and the page in tools/page/src/.
#pragma once

#include <optional>
#include <span>
#include <string_view>

namespace rungtime::tools::built_in {

struct File {
    std::string_view path; // From the top of the source tree.
    std::string_view bytes;
};

// All embedded files. Those under programs/ are sorted by path.
std::span<const File> files();

// The bytes of the file with exactly that path, if there is one.
inline std::optional<std::string_view> find(std::string_view path) {
    for (const File& file : files()) {
        if (file.path == path) {
            return file.bytes;
        }
    }
    return std::nullopt;
}

} // namespace rungtime::tools::built_in
