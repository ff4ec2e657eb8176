// What the standard streams are connected to, and writing UTF-8 to them.
// Each `stream` is stdin, stdout or stderr.
#pragma once

#include <cstdio>
#include <optional>
#include <string_view>

namespace rungtime::io::platform {

bool is_terminal(std::FILE* stream);

// Whether the stream is a terminal that obeys the ANSI sequences for colour and cursor movement.
bool is_ansi_terminal(std::FILE* stream);

struct TerminalSize {
    int columns = 0;
    int rows = 0;
};

// The size of the terminal on standard output. Empty if there is none, or it reports no size.
std::optional<TerminalSize> terminal_size();

// Whether standard output and standard error go to the same terminal, pipe or file.
bool output_and_error_are_joined();

// Writes through the stream's buffer. A failure sets the stream's error flag, except that a pipe
// which has lost its reader ends the process.
void write_buffered(std::FILE* stream, std::string_view bytes);

// Writes all of `bytes`, and blocks for as long as that takes. It does not take the stream's lock,
// so a blocked call cannot keep the process from exiting. Returns false if a write fails.
bool write_unbuffered(std::FILE* stream, std::string_view bytes);

} // namespace rungtime::io::platform
