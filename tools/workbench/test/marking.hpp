// Marks students' work: runs the same tests against many projects. Each project is marked in an
// isolated job, so one that hangs or crashes does not affect the marks of the others.
#pragma once

#include "tools/workbench/script/plan.hpp"

#include <functional>

namespace rungtime::tools {

// The results for one project.
struct Marks {
    std::string project;
    std::vector<bool> passed; // One for each test. A test that could not run has failed.
    std::string error;        // The first reason why a test could not run, on one line.
    // A line for each rung that Studio 5000 refuses or warns of, and each part that was left out.
    std::string remarks;
};

// The host's way to run jobs apart from each other, each within a limit of processor time.
struct Isolation {
    // A job calls Send to append to its output, which survives if the job is then stopped.
    using Send = std::function<void(std::string_view)>;
    using Job = std::function<void(std::size_t job, const Send& send)>;
    using Ended = std::function<void(std::size_t job, std::string_view output, bool timed_out)>;

    // Runs jobs 0 to `count` - 1, and calls `ended` for each in that order with all that it sent.
    std::function<void(std::size_t count, const Job& work, const Ended& ended)> run;
    Duration time_limit{}; // The limit that `run` enforces, for the message about it.
};

// Runs every test of `scripts` against each project, in place of any that a script names. Calls
// `report` once for each project, in the order of `projects`.
void mark_projects(const std::vector<std::string>& projects, const std::vector<Script>& scripts,
                   const Defaults& setup, const Isolation& isolation,
                   const std::function<void(const Marks&)>& report);

// The same for one project's bytes, in this thread. It stops at the time limit, or once
// `keep_going` returns false, but only between two runs of a task.
Marks mark_project(const std::string& project, std::string bytes,
                   const std::vector<Script>& scripts, Duration time_limit,
                   const std::function<bool()>& keep_going);

} // namespace rungtime::tools
