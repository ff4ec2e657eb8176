// `rungtime new`: writes the built-in motor project and its test into a folder. It overwrites
// nothing.
#include "ladder/source/text.hpp"
#include "tools/hosts/cli/commands.hpp"
#include "tools/hosts/cli/terminal.hpp"
#include "tools/workbench/built_in/built_in.hpp"
#include "tools/workbench/session/output_file.hpp"

#include <fmt/format.h>

#include <filesystem>

namespace rungtime::tools {

int new_command(const std::string& folder) {
    namespace fs = std::filesystem;
    const fs::path project = fs::path(folder) / "motor.L5X";
    const fs::path test = fs::path(folder) / "motor.plctest";
    for (const fs::path& path : {project, test}) {
        if (fs::exists(fs::symlink_status(path))) {
            throw ladder::FileError(
                fmt::format("'{}' already exists, so nothing was written", path.string()));
        }
    }
    std::error_code error;
    if (fs::create_directories(folder, error); error) {
        throw ladder::FileError(
            fmt::format("cannot make the folder '{}': {}", folder, error.message()));
    }
    write_file(project.string(), built_in::find("programs/motor/motor.L5X").value());
    write_file(test.string(), built_in::find("programs/motor/motor.plctest").value());
    out(fmt::format(
        "Wrote {0} and {1}. Next:\n  rungtime show {0}\n  rungtime test {2}\n  rungtime step {0}\n",
        shell_quoted(project), shell_quoted(test), shell_quoted(folder)));
    return exit_status::success;
}

} // namespace rungtime::tools
