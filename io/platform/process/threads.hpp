// Background threads and scheduling priority. The scan runs on the main thread, and these keep
// other work from delaying it.
#pragma once

#include <functional>
#include <string>
#include <thread>
#include <vector>

namespace rungtime::io::platform {

// Starts a thread that receives no signals, which leaves Ctrl-C to the main thread. In this thread,
// a closed pipe or a file-size limit makes a write fail and does not end the process.
std::thread start_in_background(std::function<void()> work);

// Lowers the priority of the calling thread, so that the scan goes first when they share a core.
// On Linux, the threads that it starts later inherit that.
void lower_thread_priority();

// Asks for real-time priority for the calling thread alone, and for the process's memory to be
// locked against paging. Returns a sentence for the user about each request that was refused.
std::vector<std::string> ask_for_real_time();

} // namespace rungtime::io::platform
