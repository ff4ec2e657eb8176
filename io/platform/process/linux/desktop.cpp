// Opens the browser on Linux, through xdg-open.
#include "io/platform/process/desktop.hpp"

#include "io/platform/process/threads.hpp"

#include <array>
#include <cstdlib>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace rungtime::io::platform {

// The browser gets a session of its own, so that Ctrl-C in our terminal does not close it.
bool open_in_browser(const std::string& url) {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing calls setenv.
    const char* chosen = std::getenv("BROWSER");
    std::string program = chosen != nullptr && *chosen != '\0' ? chosen : "xdg-open";
    std::string address = url;
    const std::array<char*, 3> arguments = {program.data(), address.data(), nullptr};
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
    }
    // A browser that inherited our listening socket would keep the port after we had ended.
    posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
    pid_t child = 0;
    const bool started = posix_spawnp(&child, program.c_str(), &actions, &attributes,
                                      arguments.data(), environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    if (started) {
        start_in_background([child] { waitpid(child, nullptr, 0); }).detach();
    }
    return started;
}

// Linux desktops do not give a program a terminal.
bool started_from_desktop() { return false; }

} // namespace rungtime::io::platform
