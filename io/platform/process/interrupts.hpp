// Turns Ctrl-C and other requests to stop into a flag, so that a command can end in good order.
#pragma once

namespace rungtime::io::platform {

// After this call, Ctrl-C (SIGINT) only sets the flag. A second Ctrl-C before the flag has been
// taken kills the process. With `also_terminate`, a request to terminate (SIGTERM) and the loss of
// the terminal (SIGHUP) set the flag too. On Windows, those are Ctrl-Break and closing the window.
void catch_interrupts(bool also_terminate = true);

// Returns whether the flag was set, and clears it.
bool take_interrupt();

} // namespace rungtime::io::platform
