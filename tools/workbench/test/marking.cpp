// Marks each project in an isolated job, which sends its results back as text.
#include "tools/workbench/test/marking.hpp"

#include "ladder/lint/lint.hpp"
#include "tools/workbench/test/runner.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools {
namespace {

// A project's job sends one of these for each test as it ends. Then come the error and the remarks,
// each after a line feed.
constexpr char pass = '+';
constexpr char fail = '-';

// The first line of the diagnostic.
std::string first_line_of(const ladder::Diagnostic& error) {
    const std::string text = to_string(error);
    return text.substr(0, text.find('\n'));
}

// The text of Marks::remarks. It covers only the project's own file, and not the script's rungs.
std::string remarks_on(const Plan& plan) {
    ladder::Diagnostics shapes;
    ladder::lint_rung_shapes(*plan.executable, shapes);
    std::string lines;
    for (const auto* list : {&plan.notes, &shapes.all()}) {
        for (const ladder::Diagnostic& each : *list) {
            if (each.position.file == 0 &&
                (list != &plan.notes || each.severity == ladder::Severity::unsupported)) {
                lines += first_line_of(each) + "\n";
            }
        }
    }
    return lines;
}

// Sends each test's result, and returns the error and the remarks. Each test is planned alone, so a
// missing tag fails only the tests that name it.
std::string run_tests(Planner& planner, const Defaults& setup, const std::vector<Script>& scripts,
                      const Isolation::Send& send, const std::function<bool()>& keep_going = {}) {
    const CaseOptions options{.explain = false, .keep_going = keep_going};
    std::string error;
    std::string remarks;
    for (const Script& script : scripts) {
        for (const Test& test : script.tests) {
            const Plan plan = planner.plan(script.file, test.lines, test.first_own, setup);
            if (remarks.empty() && plan.executable) {
                remarks = remarks_on(plan);
            }
            if (error.empty() && !plan.errors.empty()) {
                error = first_line_of(plan.errors.front());
            }
            const bool passed = plan.errors.empty() && run_case(plan, options).passed;
            send({passed ? &pass : &fail, 1});
        }
    }
    return error + "\n" + remarks;
}

// Decodes what one project's job sent, which is cut short if the job was stopped or crashed.
Marks decode_marks(const std::string& project, std::size_t tests, std::string_view text,
                   bool timed_out, Duration limit) {
    Marks marks{project, std::vector<bool>(tests)};
    const std::size_t end = text.find('\n');
    for (std::size_t i = 0; i < std::min({end, text.size(), tests}); ++i) {
        marks.passed[i] = text[i] == pass;
    }
    if (end != std::string::npos) {
        const std::size_t error_end = std::min(text.find('\n', end + 1), text.size());
        marks.error = text.substr(end + 1, error_end - end - 1);
        marks.remarks = text.substr(std::min(error_end + 1, text.size()));
    } else if (timed_out) {
        marks.error = fmt::format("stopped at the time limit of {}; is there an endless loop?",
                                  format_duration(limit));
    } else {
        marks.error = "the process that marked it ended early";
    }
    return marks;
}

} // namespace

void mark_projects(const std::vector<std::string>& projects, const std::vector<Script>& scripts,
                   const Defaults& setup, const Isolation& isolation,
                   const std::function<void(const Marks&)>& report) {
    const std::size_t tests = count_tests(scripts);
    const auto mark = [&](std::size_t index, const Isolation::Send& send) {
        try {
            Defaults own = setup;
            own.project = projects[index];
            Planner planner;
            send("\n" + run_tests(planner, own, scripts, send));
        } catch (const std::exception& error) {
            send(std::string("\n") + error.what());
        }
    };
    isolation.run(
        projects.size(), mark, [&](std::size_t index, std::string_view output, bool timed_out) {
            report(decode_marks(projects[index], tests, output, timed_out, isolation.time_limit));
        });
}

Marks mark_project(const std::string& project, std::string bytes,
                   const std::vector<Script>& scripts, Duration time_limit,
                   const std::function<bool()>& keep_going) {
    const std::function<bool()> in_time = until_deadline(time_limit, keep_going);
    bool stopped = false;
    std::string output;
    const auto send = [&](std::string_view text) { output += stopped ? "" : text; };
    Planner planner;
    planner.provide(project, std::move(bytes));
    const std::string ending = run_tests(planner, {.project = project}, scripts, send, [&] {
        stopped = stopped || !in_time();
        return !stopped;
    });
    send("\n" + ending);
    return decode_marks(project, count_tests(scripts), output, stopped, time_limit);
}

} // namespace rungtime::tools
