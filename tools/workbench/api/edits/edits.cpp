// Passes each edit to the function for its kind of thing, and makes the edits of logic itself.
#include "tools/workbench/api/edits/edits.hpp"

#include "ladder/languages/rungs/studio_text.hpp"
#include "ladder/source/text.hpp"
#include "tools/workbench/api/views/views.hpp"
#include "tools/workbench/test/runner.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

namespace rungtime::tools::api {
namespace {

namespace l5x = ladder::l5x;

constexpr std::size_t most_edits_at_once = 1000;

std::vector<std::string> lines_of(const ladder::model::Routine& routine) {
    std::vector<std::string> lines;
    std::ranges::transform(routine.rungs(), std::back_inserter(lines), &ladder::model::Rung::text);
    return lines;
}

bool edit_rung(Editing& editing, std::string_view verb, const Json& request) {
    const NamedRoutine routine(editing.project(), request.at("routine").get<std::string>());
    const std::size_t index = request.at("index");
    l5x::RungChange change{given(request, "text"), given(request, "comment")};
    try {
        if (change.text) {
            change.text = ladder::to_neutral_text(*change.text, editing.project());
        }
    } catch (const ladder::SourceError&) { // NOLINT(bugprone-empty-catch)
        // The text goes in as it is, and the compiler points at its mistake.
    }
    if (verb == "add") {
        editing.set_bytes(l5x::insert_rung(editing.bytes(), routine.name, index, change));
    } else if (verb == "change") {
        const auto rungs = routine.source->rungs();
        if (request.contains("replaces") &&
            (index >= rungs.size() || request.at("replaces") != rungs[index].text)) {
            throw std::runtime_error("that rung has changed meanwhile, in another tab or on disk");
        }
        editing.set_bytes(l5x::change_rung(editing.bytes(), routine.name, index, change));
    } else if (verb == "move") {
        editing.set_bytes(l5x::move_rung(editing.bytes(), routine.name, index, request.at("to")));
    } else if (verb == "delete") {
        editing.set_bytes(l5x::delete_rung(editing.bytes(), routine.name, index));
    } else {
        return false;
    }
    return true;
}

bool edit_text(Editing& editing, std::string_view verb, const Json& request) {
    if (verb != "change") {
        return false;
    }
    const NamedRoutine routine(editing.project(), request.at("routine").get<std::string>());
    const std::string present = joined_lines(*routine.source);
    if (request.value("replaces", present) != present) {
        throw std::runtime_error("that routine has changed meanwhile, in another tab or on disk");
    }
    if (const std::string text = ladder::decode_text(request.at("text")); text != present) {
        editing.set_bytes(
            l5x::change_text(editing.bytes(), routine.name, lines_of(*routine.source), text));
    }
    return true;
}

Json check_rung(const ladder::Compiled& trial, const Json& request) {
    const ladder::Executable& executable = *trial.executable;
    const ladder::RoutineInfo& routine =
        executable.routines[routine_named(executable, request.at("routine"))];
    if (routine.source->rungs().empty()) {
        throw std::runtime_error("that routine has no rungs");
    }
    const auto index = static_cast<std::uint32_t>(
        std::min(request.at("index").get<std::size_t>(), routine.source->rungs().size() - 1));
    Json problems = Json::array();
    for (const ladder::Diagnostic& each : trial.diagnostics.all()) {
        if (each.routine == routine.name && each.rung == routine.source->rungs()[index].number) {
            problems.push_back(problem_of(each));
        }
    }
    return {{"drawing",
             drawing_of(executable, routine.first_rung + index, request.value("width", 100), {})},
            {"problems", problems}};
}

// Each problem also has its `line`, as an index into the text's lines.
Json check_text(const ladder::Compiled& trial, const Json& request) {
    const std::string id = request.at("routine");
    const auto lines = NamedRoutine(trial.executable->project, id).source->rungs();
    Json problems = Json::array();
    for (const ladder::Diagnostic& each : trial.diagnostics.all()) {
        if (each.routine == id) {
            const auto line = std::ranges::find(lines, each.rung, &ladder::model::Rung::number);
            problems.push_back(problem_of(each));
            problems.back()["line"] = line == lines.end() ? Json() : Json(line - lines.begin());
        }
    }
    return {{"problems", problems}};
}

Json check_script(Editing& editing, const Json& request) {
    const std::string& project = editing.source().setup.project;
    const std::string name = request.value("script", "new.plctest");
    Planner planner;
    planner.provide(project, editing.bytes());
    std::vector<ladder::Diagnostic> errors;
    Script script = parse_script(request.at("text"), name);
    if (script.tests.empty()) { // Its header is checked all the same.
        script.tests.push_back({.lines = script.header, .first_own = script.header.size()});
    }
    plan_cases(script, planner, errors, {}, {.project = project});
    Json problems = Json::array();
    for (const ladder::Diagnostic& each : errors) {
        const bool has_line = each.file == name && each.position.line > 0;
        problems.push_back(problem_of(each));
        problems.back()["line"] = has_line ? Json(each.position.line - 1) : Json();
    }
    return {{"problems", problems}};
}

} // namespace

NamedRoutine::NamedRoutine(const ladder::model::Project& project, std::string_view id) {
    const auto look_in = [&](const auto& owners, bool are_add_ons) {
        for (const auto& owner : owners) {
            for (const ladder::model::Routine& routine : owner.routines) {
                if (source == nullptr && id == owner.name + "/" + routine.name) {
                    name = {owner.name, routine.name, are_add_ons};
                    source = &routine;
                }
            }
        }
    };
    look_in(project.programs, false);
    look_in(project.add_ons, true);
    if (source == nullptr) {
        throw std::runtime_error(fmt::format("there is no routine {}", id));
    }
}

std::string joined_lines(const ladder::model::Routine& routine) {
    return fmt::format("{}", fmt::join(lines_of(routine), "\n"));
}

void make_edit(Editing& editing, const Json& request) {
    const std::string action = request.at("action");
    if (action == "several") {
        const auto& edits = request.at("edits").get_ref<const Json::array_t&>();
        if (edits.size() > most_edits_at_once) {
            throw std::runtime_error(
                fmt::format("at most {} edits can be made at once", most_edits_at_once));
        }
        std::ranges::for_each(edits, [&](const Json& each) { make_edit(editing, each); });
        return;
    }
    const std::map<std::string_view, bool (*)(Editing&, std::string_view, const Json&)> editors = {
        {"rung", edit_rung},
        {"text", edit_text},
        {"tag", edit_tag},
        {"message", edit_message},
        {"task", edit_task},
        {"program", edit_program},
        {"routine", edit_routine},
        {"type", edit_type},
        {"script", edit_script},
        {"device", edit_device},
        {"controller", edit_controller}};
    const std::size_t blank = action.find(' ');
    const auto editor = editors.find(std::string_view(action).substr(blank + 1));
    if (editor == editors.end() || !editor->second(editing, action.substr(0, blank), request)) {
        throw std::runtime_error("there is no such edit");
    }
}

Json check_edit(Draft& draft, const Json& request) {
    const std::string action = request.at("action");
    Editing editing(draft);
    if (action == "add script" || action == "change script") {
        return check_script(editing, request);
    }
    if (action != "add rung" && action != "change rung" && action != "change text") {
        throw std::runtime_error("only an added or changed rung, text or script can be checked");
    }
    make_edit(editing, request);
    const ladder::Compiled trial = draft.compile(editing.bytes());
    return action == "change text" ? check_text(trial, request) : check_rung(trial, request);
}

} // namespace rungtime::tools::api
