// `rungtime test --project`: marks students' submissions by running the same tests on each, and
// prints a CSV with a row for each submission.
#include "io/platform/process/isolation.hpp"
#include "ladder/source/name.hpp"
#include "ladder/source/text.hpp"
#include "tools/hosts/cli/commands.hpp"
#include "tools/hosts/cli/terminal.hpp"
#include "tools/workbench/test/find_files.hpp"
#include "tools/workbench/test/marks_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <thread>

namespace rungtime::tools {
namespace {

// --project takes every argument after it, so the tests may have ended up among the submissions.
void find_tests_among_projects(TestOptions& options) {
    const auto ends_in = [](const std::string& path, std::string_view ending) {
        return ladder::upper(path).ends_with(ending);
    };
    std::vector<std::string> projects;
    for (const std::string& path : options.projects) {
        (ends_in(path, ".PLCTEST") ? options.paths : projects).push_back(path);
    }
    if (options.paths.empty() && projects.size() > 1 && !ends_in(projects.back(), ".L5X")) {
        options.paths.push_back(projects.back());
        projects.pop_back();
    }
    options.projects = std::move(projects);
}

// Reads the scripts, and keeps the tests that match --filter. Throws ReportedError if a script has
// errors.
std::vector<Script> read_tests(const TestOptions& options) {
    std::vector<Script> scripts;
    for (const std::string& path : find_files(options.paths, ".plctest")) {
        Script script = read_script(path);
        for (const ladder::Diagnostic& error : script.errors) {
            tell(error);
        }
        if (!script.errors.empty()) {
            throw ReportedError();
        }
        std::erase_if(script.tests, [&](const Test& test) {
            return ladder::upper(test.name).find(ladder::upper(options.filter)) ==
                   std::string::npos;
        });
        if (!script.tests.empty()) {
            scripts.push_back(std::move(script));
        }
    }
    return scripts;
}

// Explains why an entry in a folder of submissions was not taken for a project.
std::string_view why_skipped(const std::string& path) {
    return std::filesystem::is_directory(path) && !is_hidden(path)
               ? "it is a link to a folder, or a folder that cannot be read"
               : why_not_marked(path);
}

} // namespace

int mark_command(TestOptions options) {
    find_tests_among_projects(options);
    const std::vector<Script> scripts = read_tests(options);
    std::vector<std::string> skipped;
    const std::vector<std::string> projects = find_files(options.projects, ".L5X", &skipped);
    for (const std::string& path : skipped) {
        tell(fmt::format("{} is not marked, because {}", path, why_skipped(path)));
    }
    if (scripts.empty() || projects.empty()) {
        tell(fmt::format("no {} were found; the form is 'rungtime test TESTS --project FILE...'",
                         scripts.empty() ? "tests" : "L5X files"));
        return exit_status::unusable;
    }
    out(csv_heading(scripts));
    const unsigned jobs =
        options.jobs != 0 ? options.jobs : std::max(std::thread::hardware_concurrency(), 1U);
    const Isolation isolation{
        .run =
            [&](std::size_t count, const Isolation::Job& work, const Isolation::Ended& ended) {
                io::platform::run_isolated(count, {options.time_limit, jobs}, work, ended,
                                           fmt::format("{}", fmt::join(projects, "\n")));
            },
        .time_limit = options.time_limit};
    bool any_failed = false;
    mark_projects(projects, scripts, options.setup, isolation, [&](const Marks& marks) {
        out(csv_row(marks));
        err(marks.remarks);
        any_failed = any_failed || std::ranges::count(marks.passed, false) > 0;
    });
    return any_failed ? exit_status::failed : exit_status::success;
}

} // namespace rungtime::tools
