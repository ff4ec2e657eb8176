// What the Windows files of this folder share about the console.
#pragma once

#include "io/platform/files/windows.hpp"

#include <cstdio>

namespace rungtime::io::platform {

// The system's handle of stdin, stdout or stderr.
HANDLE handle_of(std::FILE* stream);

// Notes the console's modes, and turns on its ANSI sequences.
void prepare_console();
// Puts back the modes that `prepare_console` found. The shell goes on with the same console.
void restore_console();

void write_console(HANDLE console, std::wstring_view text);

// Has Ctrl-C, Ctrl-Break and the closing of the window come to this program's handler. Until
// `catch_interrupts` is called, that restores the console and lets them end the process.
void handle_console_events();
// Sets the flag that `take_interrupt` takes, for a Ctrl-C that was read as a key.
void note_interrupt();
// Whether that flag is set. It stays so.
bool is_interrupted();

} // namespace rungtime::io::platform
