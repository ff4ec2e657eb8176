// Gives marks as JSON for the page's table, and as the CSV that `rungtime test --project` prints.
#include "tools/workbench/api/marking_routes.hpp"

#include "ladder/source/text.hpp"
#include "tools/workbench/api/base64.hpp"
#include "tools/workbench/test/marks_table.hpp"
#include "tools/workbench/test/runner.hpp"

#include <fmt/format.h>

namespace rungtime::tools::api {
namespace {

constexpr Duration time_for_each_submission = std::chrono::minutes{1};

std::vector<Script> scripts_to_mark_with(const Json& request) {
    std::vector<Script> scripts;
    for (const auto& [path, bytes] : files_from_json(request.at("scripts"))) {
        Script script = parse_script(bytes, path);
        if (!script.errors.empty()) {
            throw std::runtime_error(std::string(ladder::trim(to_string(script.errors.front()))));
        }
        if (!script.tests.empty()) {
            scripts.push_back(std::move(script));
        }
    }
    if (scripts.empty()) {
        throw std::runtime_error("there are no tests to mark with");
    }
    return scripts;
}

} // namespace

Json plan_marking(const Json& request) {
    const std::vector<Script> scripts = scripts_to_mark_with(request);
    std::vector<std::string> submissions;
    std::vector<std::string> skipped;
    for (const std::string& name : request.at("names").get<std::vector<std::string>>()) {
        if (const std::string_view reason = why_not_marked(name); reason.empty()) {
            submissions.push_back(name);
        } else {
            skipped.push_back(fmt::format("{} is not marked, because {}", name, reason));
        }
    }
    return {{"tests", column_names(scripts)},
            {"csv", csv_heading(scripts)},
            {"submissions", submissions},
            {"skipped", skipped}};
}

Json mark(const Json& request, const std::function<bool()>& keep_going) {
    const std::vector<Script> scripts = scripts_to_mark_with(request);
    const std::string name = request.at("name");
    if (name.empty()) { // To the planner, that means the project that each script names.
        throw std::runtime_error("a submission needs a name");
    }
    const Marks marks =
        request.contains("error")
            ? Marks{name, std::vector<bool>(count_tests(scripts)), request.at("error")}
            : mark_project(name, from_base64(request.at("bytes").get_ref<const std::string&>()),
                           scripts, time_for_each_submission, keep_going);
    return {{"passed", marks.passed},
            {"error", marks.error},
            {"remarks", marks.remarks},
            {"csv", csv_row(marks)}};
}

} // namespace rungtime::tools::api
