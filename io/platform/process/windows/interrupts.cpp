// Interrupts on Windows: the console calls a handler, on a thread of its own. Ctrl-Break and the
// closing of the window are its requests to terminate.
#include "io/platform/process/interrupts.hpp"

#include "io/platform/process/windows/console.hpp"

#include <atomic>

namespace rungtime::io::platform {
namespace {

std::atomic<bool> interrupted = false;
std::atomic<bool> catches_ctrl_c = false;
std::atomic<bool> catches_termination = false;

// Returning FALSE lets Windows end the process.
BOOL WINAPI on_console_event(DWORD event) {
    const bool is_key = event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT;
    const bool caught = event == CTRL_C_EVENT ? catches_ctrl_c : catches_termination;
    if (!caught || (interrupted.exchange(true) && is_key)) {
        restore_console();
        return FALSE;
    }
    // When the window closes, Windows ends the process as soon as this returns, or else after five
    // seconds. So this leaves the main thread that time to end it in good order.
    if (!is_key) {
        Sleep(INFINITE);
    }
    return TRUE;
}

} // namespace

void handle_console_events() { SetConsoleCtrlHandler(on_console_event, TRUE); }

void note_interrupt() { interrupted = true; }

bool is_interrupted() { return interrupted; }

// A process can inherit an order to ignore Ctrl-C, which the last line lifts.
void catch_interrupts(bool also_terminate) {
    catches_ctrl_c = true;
    catches_termination = also_terminate;
    SetConsoleCtrlHandler(nullptr, FALSE);
}

// It is called after every scan, so the usual case is a plain read.
bool take_interrupt() { return interrupted && interrupted.exchange(false); }

} // namespace rungtime::io::platform
