// A page cannot write the computer's files. Its projects are kept in memory instead.
#include "io/platform/files/files.hpp"

namespace rungtime::io::platform {

bool is_writable(const std::filesystem::path& /*path*/) { return false; }

void replace_file(const std::filesystem::path& /*path*/,
                  std::initializer_list<std::string_view> /*parts*/) {
    throw std::runtime_error("a page in a browser cannot write files");
}

} // namespace rungtime::io::platform
