// Isolated jobs on Linux: a forked child for each, which writes its output to a pipe.
#include "io/platform/process/isolation.hpp"

#include "io/platform/files/linux.hpp"

#include <array>
#include <cerrno>
#include <csignal>
#include <deque>
#include <string>
#include <sys/time.h>
#include <sys/wait.h>
#include <system_error>
#include <unistd.h>

namespace rungtime::io::platform {
namespace {

struct Child {
    std::size_t job = 0;
    pid_t pid = 0;
    int pipe = -1; // The end that the parent reads.
};

// Has SIGPROF end this process once it has used `limit` of processor time.
void limit_processor_time(std::chrono::nanoseconds limit) {
    const auto micros = std::chrono::duration_cast<std::chrono::microseconds>(limit).count();
    const itimerval timer{.it_value = {micros / std::micro::den, micros % std::micro::den}};
    setitimer(ITIMER_PROF, &timer, nullptr);
}

Child start_child(std::size_t job, std::chrono::nanoseconds limit, const IsolatedJob& work) {
    std::array<int, 2> ends{};
    const pid_t pid = pipe(ends.data()) == 0 ? fork() : -1;
    if (pid < 0) {
        throw std::system_error(errno, std::generic_category(), "cannot start a process");
    }
    if (pid == 0) {
        close(ends[0]);
        limit_processor_time(limit);
        work(job, [&](std::string_view bytes) {
            if (!write_all(ends[1], bytes)) {
                _exit(1);
            }
        });
        _exit(0);
    }
    close(ends[1]);
    return {job, pid, ends[0]};
}

void wait_for_child(const Child& child, const JobEnded& ended) {
    std::string output;
    std::array<char, 4096> chunk{};
    for (ssize_t size = 0; (size = read(child.pipe, chunk.data(), chunk.size())) > 0;) {
        output.append(chunk.data(), static_cast<std::size_t>(size));
    }
    close(child.pipe);
    int status = 0;
    waitpid(child.pid, &status, 0);
    ended(child.job, output, WIFSIGNALED(status) && WTERMSIG(status) == SIGPROF);
}

} // namespace

void run_isolated(std::size_t count, const IsolationLimits& limits, const IsolatedJob& work,
                  const JobEnded& ended, std::string_view /*subjects*/) {
    std::deque<Child> children;
    for (std::size_t next = 0; next < count || !children.empty();) {
        if (next < count && children.size() < limits.jobs_at_once) {
            children.push_back(start_child(next++, limits.processor_time, work));
        } else {
            wait_for_child(children.front(), ended);
            children.pop_front();
        }
    }
}

} // namespace rungtime::io::platform
