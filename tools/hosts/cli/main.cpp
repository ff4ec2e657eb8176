// The entry point of the `rungtime` program. Started by its icon, it runs `rungtime open`.
#include "io/platform/process/desktop.hpp"
#include "io/platform/process/program.hpp"
#include "ladder/source/name.hpp"
#include "tools/hosts/cli/commands.hpp"
#include "tools/hosts/cli/terminal.hpp"

#include <algorithm>
#include <filesystem>
#include <span>

namespace rungtime::tools {
namespace {

int run_arguments(const std::vector<std::string>& arguments) {
    std::vector<const char*> pointers(arguments.size() + 1);
    std::ranges::transform(arguments, pointers.begin(), &std::string::c_str);
    return run_command_line(static_cast<int>(arguments.size()), pointers.data());
}

bool is_existing_file(const std::string& path) {
    std::error_code ignored;
    return std::filesystem::is_regular_file(path, ignored);
}

// Opens the project among the files that were dropped on the icon, or the start page if there are
// none. Its tests may be dropped with it: the page finds them, as they are in the same folder.
int open_dropped_files(std::span<const std::string> files) {
    std::vector<std::string> command = {"rungtime", "open"};
    for (const std::string& file : files) {
        const std::string name = ladder::upper(file);
        if (name.ends_with(".ACD") || name.ends_with(".L5K")) {
            tell("cannot open '" + file + "': it must be saved as L5X in Studio 5000");
            return exit_status::unusable;
        }
        if (!name.ends_with(".PLCTEST")) {
            command.push_back(file);
        }
    }
    if (!files.empty() && command.size() != 3) {
        tell("drop one L5X file on rungtime, with or without its .plctest files");
        return exit_status::unusable;
    }
    return run_arguments(command);
}

// The window closes when the program ends, so after a failure this waits for the user to read it.
int run_from_desktop(std::span<const std::string> files) {
    const int status = open_dropped_files(files);
    if (status != exit_status::success) {
        err("Press Enter to close this window.\n");
        static_cast<void>(std::getchar());
    }
    return status;
}

} // namespace
} // namespace rungtime::tools

int main(int argc, char** argv) {
    using namespace rungtime;
    const std::vector<std::string> arguments = io::platform::start_program(argc, argv);
    if (io::platform::started_from_desktop()) {
        const auto files = std::span(arguments).subspan(1);
        if (std::ranges::all_of(files, tools::is_existing_file)) {
            return tools::run_from_desktop(files);
        }
    }
    return tools::run_arguments(arguments);
}
