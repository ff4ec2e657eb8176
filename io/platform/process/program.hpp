// The start of the program, and what depends on the shell that started it.
#pragma once

#include <string>
#include <vector>

namespace rungtime::io::platform {

// Call this first in `main`. It makes the standard streams carry bytes unchanged, and prepares the
// terminal, which is put back as it was at exit. Returns the arguments as UTF-8, with the program's
// name first.
std::vector<std::string> start_program(int argc, const char* const* argv);

// Replaces each path that holds * or ? with the paths that match it, in order, if the system's
// shells leave that to the program. Throws std::runtime_error if such a path matches nothing.
std::vector<std::string> expand_wildcards(const std::vector<std::string>& paths);

// The text as it must be typed in the user's shell, to be one argument.
std::string quote_for_shell(const std::string& text);

} // namespace rungtime::io::platform
