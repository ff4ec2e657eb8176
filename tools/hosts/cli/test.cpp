// `rungtime test`: runs the tests of .plctest files in parallel, prints their results, and writes
// the coverage, JUnit and mutation reports.
#include "ladder/source/text.hpp"
#include "tools/hosts/cli/commands.hpp"
#include "tools/hosts/cli/terminal.hpp"
#include "tools/hosts/service/capture_file.hpp"
#include "tools/workbench/session/output_file.hpp"
#include "tools/workbench/test/coverage.hpp"
#include "tools/workbench/test/find_files.hpp"
#include "tools/workbench/test/junit.hpp"
#include "tools/workbench/test/mutation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>
#include <set>
#include <thread>

namespace rungtime::tools {
namespace {

// Calls `work` with each number below `count`, on up to `jobs` threads.
void in_parallel(std::size_t count, unsigned jobs, const std::function<void(std::size_t)>& work) {
    std::atomic<std::size_t> next = 0;
    const auto worker = [&] {
        for (std::size_t i = next++; i < count; i = next++) {
            work(i);
        }
    };
    std::vector<std::future<void>> others;
    for (std::size_t i = 1; i < std::min<std::size_t>(jobs, count); ++i) {
        others.push_back(std::async(std::launch::async, worker));
    }
    worker();
    for (std::future<void>& other : others) {
        other.get();
    }
}

// One invocation of the command. run() returns its exit status.
class TestRun {
  public:
    explicit TestRun(const TestOptions& options)
        : options_(options),
          jobs_(options.jobs != 0 ? options.jobs
                                  : std::max(std::thread::hardware_concurrency(), 1U)) {}

    int run() {
        for (const std::string& path : find_files(options_.paths, ".plctest")) {
            load(path);
        }
        execute();
        const auto failures =
            static_cast<std::size_t>(std::ranges::count(verdicts_, false, &Verdict::passed));
        const auto broken = std::ranges::count_if(
            files_, [](const FileResults& file) { return !file.errors.empty(); });
        write_reports();
        const bool survivors = options_.mutate && mutate(failures == 0 && broken == 0);
        if (!cases_.empty()) {
            out(fmt::format("{} passed, {} failed\n", cases_.size() - failures, failures));
        }
        if (broken > 0) {
            tell(fmt::format("{} of {} files did not load", broken, files_.size()));
            return exit_status::unusable;
        }
        if (cases_.empty()) {
            tell(
                options_.filter.empty()
                    ? "no tests were found: they are 'test \"name\"' lines in .plctest files"
                    : fmt::format("no tests were found whose name contains '{}'", options_.filter));
        }
        return cases_.empty() || failures > 0 || survivors ? exit_status::failed
                                                           : exit_status::success;
    }

  private:
    // Plans the tests of one file, and prints its errors. Of its warnings, those about the script
    // itself and about unsupported logic are printed, once each.
    void load(const std::string& path) {
        std::vector<ladder::Diagnostic> errors;
        FileResults& file = files_.emplace_back(FileResults{.file = path});
        for (Case& each :
             plan_cases(read_script(path), planner_, errors, options_.filter, options_.setup)) {
            for (const ladder::Diagnostic& note : each.plan.notes) {
                const bool matters =
                    note.severity == ladder::Severity::unsupported || note.file == path;
                if (matters && reported_notes_.insert(to_string(note)).second) {
                    tell(note);
                }
            }
            cases_.push_back(std::move(each));
        }
        for (const ladder::Diagnostic& error : errors) {
            tell(error);
            file.errors += to_string(error);
        }
        if (!errors.empty() && std::ranges::count(errors, ladder::Severity::error,
                                                  &ladder::Diagnostic::severity) == 0) {
            tell("the line 'skip-unsupported' tests the rest of the project");
            tell("the line 'only' tests one part of it, and 'stub' stands in for what cannot run");
        }
    }

    // Runs every test. Results are printed in the order of the tests: a thread that finishes one
    // prints all that are ready. With --pcap, the tests run one at a time.
    void execute() {
        verdicts_.resize(cases_.size());
        std::vector<bool> finished(cases_.size());
        std::size_t printed = 0;
        std::mutex mutex;
        const auto capture = CaptureFile::open(options_.pcap, false);
        in_parallel(cases_.size(), capture ? 1 : jobs_, [&](std::size_t i) {
            const Plan& plan = cases_[i].plan;
            const auto counter = options_.coverage || !options_.lcov.empty()
                                     ? std::make_unique<CoverageCounter>(*plan.executable)
                                     : nullptr;
            verdicts_[i] = run_case(plan, {.observer = counter.get(), .capture = pcap_of(capture)});
            const std::scoped_lock lock(mutex);
            if (counter) {
                coverage_.add(plan, *counter);
            }
            for (finished[i] = true; printed < cases_.size() && finished[printed]; ++printed) {
                print(printed);
            }
        });
        if (capture) {
            capture->close();
        }
    }

    void print(std::size_t i) const {
        const Verdict& verdict = verdicts_[i];
        if (i == 0 || cases_[i].plan.file != cases_[i - 1].plan.file) {
            out(ladder::printable(cases_[i].plan.file) + "\n");
        }
        const std::string_view word = verdict.passed ? "ok  " : "FAIL";
        const std::string mark =
            wants_colour(stdout)
                ? fmt::format("\x1b[{}m{}\x1b[0m", verdict.passed ? "32" : "1;31", word)
                : std::string(word);
        out(fmt::format("  {}  {}\n{}{}", mark, ladder::printable(cases_[i].name), verdict.output,
                        verdict.report));
    }

    void write_reports() {
        if (options_.coverage) {
            out(coverage_.report());
        }
        auto file = files_.begin();
        for (std::size_t i = 0; i < cases_.size(); ++i) {
            file = std::ranges::find(file, files_.end(), cases_[i].plan.file, &FileResults::file);
            file->tests.emplace_back(&cases_[i], &verdicts_[i]);
        }
        if (!options_.junit.empty()) {
            write_file(options_.junit, junit_xml(files_));
        }
        if (!options_.lcov.empty()) {
            write_file(options_.lcov, coverage_.lcov());
        }
    }

    // Runs the tests against each mutant and lists the survivors. Returns whether there are more
    // than --max-survivors.
    [[nodiscard]] bool mutate(bool all_passed) const {
        if (!all_passed || cases_.empty()) {
            tell("no mutants were made, because that needs tests that all pass");
            return false;
        }
        const std::vector<Mutant> mutants = run_mutants(
            cases_, [&](std::size_t count, const auto& work) { in_parallel(count, jobs_, work); });
        std::size_t survivors = 0;
        for (const Mutant& mutant : mutants) {
            if (mutant.survived) {
                ++survivors;
                out(ladder::printable(fmt::format("{}:{}: survived: {} ({})", mutant.file,
                                                  mutant.line, mutant.change, mutant.rung_name)) +
                    "\n");
            }
        }
        out(fmt::format("{} mutants: {} noticed, {} survived\n", mutants.size(),
                        mutants.size() - survivors, survivors));
        return survivors > options_.max_survivors;
    }

    const TestOptions& options_;
    unsigned jobs_;
    Planner planner_;
    std::vector<FileResults> files_;
    std::vector<Case> cases_;
    std::vector<Verdict> verdicts_;
    Coverage coverage_;
    std::set<std::string> reported_notes_;
};

} // namespace

int test_command(const TestOptions& options) {
    if (options.paths.empty()) {
        tell("name the tests to run: .plctest files, or folders that hold them");
        return exit_status::unusable;
    }
    return TestRun(options).run();
}

} // namespace rungtime::tools
