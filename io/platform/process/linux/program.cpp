// The program's start on Linux, where the shell has expanded wildcards and streams are plain bytes.
#include "io/platform/process/program.hpp"

#include <algorithm>

namespace rungtime::io::platform {

std::vector<std::string> start_program(int argc, const char* const* argv) {
    return {argv, argv + argc};
}

std::vector<std::string> expand_wildcards(const std::vector<std::string>& paths) { return paths; }

std::string quote_for_shell(const std::string& text) {
    if (std::ranges::all_of(text, [](char c) {
            return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
                   c == '_' || c == '-' || c == '.' || c == '/';
        })) {
        return text;
    }
    std::string quoted = "'";
    for (const char c : text) {
        quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
    }
    return quoted + "'";
}

} // namespace rungtime::io::platform
