// Runs one test, and explains it if it fails.
#pragma once

#include "tools/workbench/script/player.hpp"

namespace rungtime::tools {

// One test of a script, planned and ready to run.
struct Case {
    std::string name;
    std::uint32_t line = 0; // The number of its `test` line.
    Plan plan;
};

// The result of one test. `summary`, `report` and `failed_line` are set only if it failed.
struct Verdict {
    bool passed = true;
    std::string summary; // "FILE:LINE: the line that failed"
    std::string report;  // The summary, the reason, and each operand with its last writer.
    std::string output;  // What `print` wrote.
    std::uint32_t failed_line = 0;
    double seconds = 0; // Of real time.
};

struct CaseOptions {
    runtime::Observer* observer = nullptr; // Sees every operation, as for coverage.
    // Runs a failed test a second time, to find what last wrote each tag in the failing line.
    bool explain = true;
    io::Pcap* capture = nullptr; // Records the test's network traffic.
    // If set, it is called after each run of a task. Returning false stops the test and fails it.
    std::function<bool()> keep_going;
};

// A CaseOptions::keep_going that gives false once `limit` of real time has passed from now, or once
// `keep_going` does. The clock is slow to read in a browser, so it is read only now and then.
std::function<bool()> until_deadline(Duration limit, std::function<bool()> keep_going);

std::size_t count_tests(const std::vector<Script>& scripts);

// Runs a plan that has no errors, in a fresh session under the virtual clock. Several threads may
// each run a case at once.
Verdict run_case(const Plan& plan, const CaseOptions& options = {});

// Plans those tests of a script whose names contain `filter`, in any letter case. If there are
// mistakes, it appends each to `errors` once, and returns no tests at all.
std::vector<Case> plan_cases(const Script& script, Planner& planner,
                             std::vector<ladder::Diagnostic>& errors, std::string_view filter = {},
                             const Defaults& defaults = {});

} // namespace rungtime::tools
