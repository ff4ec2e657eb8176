// The standard streams on Windows. A console is given UTF-16, so that its code page does not matter
// and need not be changed. A file or a pipe is given the same bytes as on Linux.
#include "io/platform/process/terminal.hpp"

#include "io/platform/process/windows/console.hpp"

#include <array>
#include <bit>
#include <cstdlib>

namespace rungtime::io::platform {
namespace {

struct StandardStream {
    DWORD id = 0;
    std::optional<DWORD> first_mode; // Empty if the stream is no console.
};

// They are written once, before any thread starts.
std::array<StandardStream, 3> standard_streams = {
    {{STD_INPUT_HANDLE}, {STD_OUTPUT_HANDLE}, {STD_ERROR_HANDLE}}};

std::size_t index_of(std::FILE* stream) {
    if (stream == stdin) {
        return 0;
    }
    return stream == stdout ? 1 : 2;
}

std::optional<DWORD> console_mode(HANDLE handle) {
    DWORD mode = 0;
    return GetConsoleMode(handle, &mode) != FALSE ? std::optional(mode) : std::nullopt;
}

// The number of bytes at the end of `text` that begin a UTF-8 character and do not finish it.
std::size_t unfinished_bytes(std::string_view text) {
    for (std::size_t count = 1; count <= 3 && count <= text.size(); ++count) {
        const auto byte = static_cast<unsigned char>(text[text.size() - count]);
        if (const auto length = static_cast<std::size_t>(std::countl_one(byte)); length != 1) {
            return length > count ? count : 0;
        }
    }
    return 0;
}

// Text may come in pieces that split a character, so the start of one is kept for the next call.
// Only one thread at a time writes to a stream.
void write_utf8_to_console(std::FILE* stream, std::string_view bytes) {
    static auto& kept = *new std::array<std::string, 3>; // A thread may still write during exit.
    std::string& text = kept[index_of(stream)].append(bytes);
    const std::size_t whole = text.size() - unfinished_bytes(text);
    write_console(handle_of(stream), to_utf16(std::string_view(text).substr(0, whole)));
    text.erase(0, whole);
}

} // namespace

HANDLE handle_of(std::FILE* stream) { return GetStdHandle(standard_streams[index_of(stream)].id); }

// Output and error usually share one mode, so all are read before any is changed.
void prepare_console() {
    for (StandardStream& each : standard_streams) {
        each.first_mode = console_mode(GetStdHandle(each.id));
    }
    for (const StandardStream& each : standard_streams) {
        if (each.first_mode && each.id != STD_INPUT_HANDLE) {
            SetConsoleMode(GetStdHandle(each.id), ENABLE_PROCESSED_OUTPUT |
                                                      ENABLE_WRAP_AT_EOL_OUTPUT |
                                                      ENABLE_VIRTUAL_TERMINAL_PROCESSING);
        }
    }
}

void restore_console() {
    for (const StandardStream& each : standard_streams) {
        if (each.first_mode) {
            SetConsoleMode(GetStdHandle(each.id), *each.first_mode);
        }
    }
}

void write_console(HANDLE console, std::wstring_view text) {
    for (DWORD written = 0; !text.empty(); text.remove_prefix(written)) {
        if (WriteConsoleW(console, text.data(), static_cast<DWORD>(text.size()), &written,
                          nullptr) == FALSE) {
            return;
        }
    }
}

bool is_terminal(std::FILE* stream) {
    return standard_streams[index_of(stream)].first_mode.has_value();
}

// Wine's console accepts the mode, and then counts the sequences as text. TERM=dumb is for that.
bool is_ansi_terminal(std::FILE* stream) {
    return is_terminal(stream) && environment_variable(L"TERM") != L"dumb" &&
           (console_mode(handle_of(stream)).value_or(0) & ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
}

std::optional<TerminalSize> terminal_size() {
    CONSOLE_SCREEN_BUFFER_INFO screen{};
    if (GetConsoleScreenBufferInfo(handle_of(stdout), &screen) == FALSE) {
        return std::nullopt;
    }
    const SMALL_RECT& window = screen.srWindow;
    return TerminalSize{window.Right - window.Left + 1, window.Bottom - window.Top + 1};
}

// `2>&1` gives two handles of one object. MinGW has no import library for the function that tells.
bool output_and_error_are_joined() {
    if (is_terminal(stdout) || is_terminal(stderr)) {
        return is_terminal(stdout) && is_terminal(stderr);
    }
    using Compare = BOOL(WINAPI*)(HANDLE, HANDLE);
    const auto are_same = reinterpret_cast<Compare>(reinterpret_cast<void (*)()>(
        GetProcAddress(GetModuleHandleW(L"kernelbase.dll"), "CompareObjectHandles")));
    return are_same != nullptr && are_same(handle_of(stdout), handle_of(stderr)) != FALSE;
}

// Windows has no signal for a pipe that has lost its reader, so this ends the process itself.
// Standard error is not buffered, as on Linux.
void write_buffered(std::FILE* stream, std::string_view bytes) {
    constexpr int status_for_closed_pipe = 141; // What a Linux shell shows.
    if (stream == stderr || is_terminal(stream)) {
        write_unbuffered(stream, bytes);
        return;
    }
    static_cast<void>(std::fwrite(bytes.data(), 1, bytes.size(), stream));
    if (std::ferror(stream) != 0 && GetFileType(handle_of(stream)) == FILE_TYPE_PIPE) {
        restore_console();
        std::_Exit(status_for_closed_pipe);
    }
}

bool write_unbuffered(std::FILE* stream, std::string_view bytes) {
    if (is_terminal(stream)) {
        write_utf8_to_console(stream, bytes);
        return true;
    }
    return write_all(handle_of(stream), bytes);
}

} // namespace rungtime::io::platform
