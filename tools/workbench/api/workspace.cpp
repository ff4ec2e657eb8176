// Opens a project from the files in a request, and passes later requests on to its run.
#include "tools/workbench/api/workspace.hpp"

#include "ladder/source/text.hpp"
#include "tools/workbench/api/api.hpp"
#include "tools/workbench/api/base64.hpp"
#include "tools/workbench/api/edits/script_files.hpp"
#include "tools/workbench/api/marking_routes.hpp"

#include <fmt/format.h>

namespace rungtime::tools::api {
namespace {

// Plans the draft in place of the saved project, if it can run. So work that is opened again goes
// on with its latest edits.
void prefer_draft(const std::string& draft, Source& source, Plan& plan) {
    Planner planner;
    planner.keeps_projects = false;
    planner.provide(source.setup.project, draft);
    if (Plan edited = planner.plan({}, {}, 0, source.setup); edited.errors.empty()) {
        plan = std::move(edited);
        source.bytes = draft;
    }
}

} // namespace

struct Workspace::Run {
    Run(Plan plan, Source source, const Threading& threading)
        : debugger(std::move(plan), {}), driver(debugger, true),
          api(std::move(source), driver, threading) {}

    Debugger debugger;
    Driver driver;
    Api api;
};

Workspace::Workspace(Threading threading) : threading_(std::move(threading)) {}

Workspace::~Workspace() = default;

Answer Workspace::open(std::string_view request) {
    return respond(request, [&](const Json& asked) {
        Source source{.setup = {.project = asked.at("project")},
                      .files = std::make_shared<const Files>(files_from_json(asked.at("files")))};
        const std::string name = source.setup.project;
        if (name.empty() || !source.files->contains(name)) {
            throw std::runtime_error(fmt::format("'{}' is not among the files", name));
        }
        source.bytes = source.files->at(name);
        if (asked.contains("draft_scripts")) {
            source.scripts =
                with_changes(scripts_beside(source), files_from_json(asked.at("draft_scripts")));
        }
        Planner planner;
        Plan plan = plan_to_open(planner, source);
        if (!plan.errors.empty()) {
            throw std::runtime_error(std::string(ladder::trim(to_string(plan.errors.front()))));
        }
        const std::string draft = from_base64(asked.value("draft", ""));
        if (!draft.empty()) {
            prefer_draft(draft, source, plan);
        }
        auto opened = std::make_unique<Run>(std::move(plan), std::move(source), threading_);
        if (!draft.empty()) {
            opened->api.restore_draft(draft);
        }
        threading_.on_scan_thread([&] {
            if (run_) {
                throw std::runtime_error("a project is open here already");
            }
            run_ = std::move(opened);
            open_run_ = run_.get();
        });
        return Json::object();
    });
}

Answer Workspace::answer(std::string_view route, std::string_view request) {
    if (route == "open") {
        return open(request);
    }
    const std::map<std::string_view, std::function<Json(const Json&)>> routes = {
        {"host", [](const Json&) { return Json{{"start_page", true}}; }},
        {"library",
         [](const Json&) { return Json{{"files", files_to_json(built_in_files("programs/"))}}; }},
        {"marking", plan_marking},
        {"mark", [&](const Json& asked) { return mark(asked, [&] { return !stopping_; }); }}};
    if (routes.contains(route)) {
        return respond(request, routes.at(route));
    }
    Run* open_run = open_run_;
    return open_run != nullptr ? open_run->api.answer(route, request)
                               : Answer{409, R"({"error":"no project is open"})"};
}

void Workspace::stop_tests() {
    stopping_ = true;
    if (Run* open_run = open_run_; open_run != nullptr) {
        open_run->api.stop_tests();
    }
}

void Workspace::keep_time() {
    if (run_) {
        run_->driver.keep_time();
    }
}

} // namespace rungtime::tools::api
