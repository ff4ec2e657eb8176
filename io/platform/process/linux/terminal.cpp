// The standard streams on Linux.
#include "io/platform/process/terminal.hpp"

#include "io/platform/files/linux.hpp"

#include <cstdlib>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace rungtime::io::platform {

bool is_terminal(std::FILE* stream) { return isatty(fileno(stream)) != 0; }

bool is_ansi_terminal(std::FILE* stream) {
    const char* kind = std::getenv("TERM"); // NOLINT(concurrency-mt-unsafe): nothing calls setenv.
    return is_terminal(stream) && (kind == nullptr || std::string_view(kind) != "dumb");
}

std::optional<TerminalSize> terminal_size() {
    winsize size{};
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) {
        return std::nullopt;
    }
    return TerminalSize{size.ws_col, size.ws_row};
}

bool output_and_error_are_joined() {
    struct stat output{};
    struct stat error{};
    return fstat(STDOUT_FILENO, &output) == 0 && fstat(STDERR_FILENO, &error) == 0 &&
           output.st_dev == error.st_dev && output.st_ino == error.st_ino;
}

void write_buffered(std::FILE* stream, std::string_view bytes) {
    static_cast<void>(std::fwrite(bytes.data(), 1, bytes.size(), stream));
}

bool write_unbuffered(std::FILE* stream, std::string_view bytes) {
    return write_all(stream == stdout ? STDOUT_FILENO : STDERR_FILENO, bytes);
}

} // namespace rungtime::io::platform
