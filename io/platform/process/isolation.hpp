// Runs numbered jobs in processes of their own, so that one that crashes or never ends does not
// harm the others.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <string_view>

namespace rungtime::io::platform {

struct IsolationLimits {
    std::chrono::nanoseconds processor_time{}; // A job is stopped once it has used this much.
    unsigned jobs_at_once = 1;
};

// Does job number `job` in the child process, and passes its output to `send`, which delivers it at
// once. It must not throw. It may depend only on `job` and on what the program did before it called
// `run_isolated`, so that a system without fork can start the program again with the same
// arguments and have that call do the one job.
using IsolatedJob =
    std::function<void(std::size_t job, const std::function<void(std::string_view)>& send)>;

// Receives all that a job sent, even if it was stopped or crashed.
using JobEnded = std::function<void(std::size_t job, std::string_view output, bool timed_out)>;

// Runs jobs 0 to `count` - 1, and calls `ended` for each in that order, in the calling process. No
// other thread may be running. Throws std::system_error if a process cannot be started.
//
// `subjects` says what the numbers stand for, such as a list of files. If a program that was
// started again arrives at another list, this throws std::runtime_error, so that no job gets
// another's result.
void run_isolated(std::size_t count, const IsolationLimits& limits, const IsolatedJob& work,
                  const JobEnded& ended, std::string_view subjects);

} // namespace rungtime::io::platform
