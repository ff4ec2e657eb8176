// Runs a project's tests for the page.
#pragma once

#include "tools/workbench/api/source.hpp"

#include <functional>

namespace rungtime::tools::api {

// One test's result. A script that does not load gives a failed result for each mistake.
struct TestResult {
    std::string file;
    std::string name;
    bool passed = false;
    std::string report; // What it printed, and why it failed.
};

// Runs the scripts in the project's folder that name it in a `project` line. They test `source`'s
// bytes, and not its file. After a minute, or once `keep_going` returns false, the remaining tests
// are stopped and fail. `on_progress` is called before each test.
std::vector<TestResult>
run_project_tests(const Source& source, const std::function<bool()>& keep_going,
                  const std::function<void(std::size_t done, std::size_t total)>& on_progress);

} // namespace rungtime::tools::api
