// Runs the scripts that test a project, within a time limit.
#include "tools/workbench/api/project_tests.hpp"

#include "tools/workbench/test/runner.hpp"

#include <filesystem>

namespace rungtime::tools::api {

std::vector<TestResult>
run_project_tests(const Source& source, const std::function<bool()>& keep_going,
                  const std::function<void(std::size_t done, std::size_t total)>& on_progress) {
    const CaseOptions options{.keep_going = until_deadline(std::chrono::minutes{1}, keep_going)};
    const std::vector<Script> scripts = scripts_for(source);
    const std::size_t total = count_tests(scripts);
    Planner planner;
    planner.provide(source.setup.project, source.bytes);
    std::vector<TestResult> results;
    std::size_t done = 0;
    for (const Script& script : scripts) {
        const std::string file = std::filesystem::path(script.file).filename().string();
        std::vector<ladder::Diagnostic> errors;
        for (const Case& each :
             plan_cases(script, planner, errors, {}, {.project = source.setup.project})) {
            on_progress(done++, total);
            const Verdict verdict = run_case(each.plan, options);
            results.push_back({file, each.name, verdict.passed, verdict.output + verdict.report});
        }
        for (const ladder::Diagnostic& error : errors) {
            results.push_back({file, "The tests do not load", false, to_string(error)});
        }
    }
    return results;
}

} // namespace rungtime::tools::api
