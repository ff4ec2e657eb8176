// Does what `rungtime test` and `rungtime trace` do, in the WebAssembly build, which has neither.
//
//   run_scripts test PATH...          prints each failure, and then the counts
//   run_scripts trace SCRIPT TAG...   prints the CSV of a script that has no `test` line
#include "tools/workbench/test/find_files.hpp"
#include "tools/workbench/test/runner.hpp"
#include "tools/workbench/trace/recorder.hpp"

#include <fmt/format.h>

namespace {

using namespace rungtime;
using namespace rungtime::tools;

int test(const std::vector<std::string>& paths) {
    std::size_t passed = 0;
    std::size_t failed = 0;
    std::vector<ladder::Diagnostic> errors;
    for (const std::string& path : find_files(paths, ".plctest")) {
        Planner planner;
        for (const Case& each : plan_cases(read_script(path), planner, errors)) {
            const Verdict verdict = run_case(each.plan);
            ++(verdict.passed ? passed : failed);
            fmt::print("{}", verdict.report);
        }
    }
    for (const ladder::Diagnostic& error : errors) {
        fmt::print("{}\n", to_string(error));
    }
    fmt::print("{} passed, {} failed\n", passed, failed);
    return failed == 0 && errors.empty() ? 0 : 1;
}

int trace(const std::string& path, std::span<const std::string> tags) {
    const Plan plan = Planner().plan(path, read_script(path).header);
    if (!plan.errors.empty()) {
        throw std::runtime_error(to_string(plan.errors.front()));
    }
    Session session(plan.executable, plan.rig);
    Recorder recorder(session);
    for (const std::string& tag : tags) {
        recorder.add(tag);
    }
    recorder.sinks.push_back(
        make_csv(recorder.signals, [](std::string_view text) { fmt::print("{}", text); }));
    Player player(session);
    player.after_task = [&](bool /*settled*/) {
        recorder.sample();
        return true;
    };
    for (const Action& action : plan.actions) {
        player.play(action);
    }
    return 0;
}

} // namespace

int main(int argc, char** argv) {
    try {
        const std::vector<std::string> words(argv + 1, argv + argc);
        return words.at(0) == "test" ? test({words.begin() + 1, words.end()})
                                     : trace(words.at(1), std::span(words).subspan(2));
    } catch (const std::exception& error) {
        static_cast<void>(std::fputs(error.what(), stderr));
        return 2;
    }
}
