// Finds what `only` and `stub` name, and changes the project's tasks and routines to suit.
#include "tools/workbench/script/units.hpp"

#include "ladder/limits.hpp"
#include "ladder/lowering/script_logic.hpp"
#include "ladder/source/name.hpp"
#include "tools/workbench/script/reach.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace rungtime::tools {
namespace {

namespace model = ladder::model;
using ladder::DiagnosticCode;
using ladder::same_name;
using ladder::SourceError;

// "FIRST" or "FIRST/SECOND", as spans of the line.
struct UnitName {
    Span first;
    std::optional<Span> second;
};

UnitName unit_name_in(const Line& line) {
    const std::size_t slash = line.of(line.subject).find('/');
    if (slash == std::string_view::npos) {
        return {line.subject, std::nullopt};
    }
    const std::uint32_t at = line.subject.begin + static_cast<std::uint32_t>(slash);
    return {{line.subject.begin, at}, Span{at + 1, line.subject.end}};
}

void consider_names(ladder::Suggestion& suggestion, const auto& list) {
    for (const auto& each : list) {
        suggestion.consider(each.name);
    }
}

SourceError no_such_routine(const Line& line, Span name, const model::Program& program) {
    ladder::Suggestion suggestion(line.of(name));
    consider_names(suggestion, program.routines);
    return {name, DiagnosticCode::unknown_routine,
            fmt::format("{} has no routine named '{}'", program.name, line.of(name)),
            suggestion.hint()};
}

SourceError no_such_program(const Line& line, Span span, model::Project& project) {
    const std::string_view name = line.of(span);
    ladder::Suggestion suggestion(name);
    consider_names(suggestion, project.programs);
    std::string hint = suggestion.hint();
    for (model::Program& program : project.programs) {
        if (const model::Routine* routine = ladder::find_named(program.routines, name)) {
            hint = fmt::format("write {}/{}", program.name, routine->name);
        }
    }
    if (ladder::find_named(project.add_ons, name) != nullptr) {
        hint =
            "to test an Add-On Instruction, declare an instance with 'tag', and call it in a rung";
    }
    return {span, DiagnosticCode::unknown_program, fmt::format("no program named '{}'", name),
            hint};
}

// The other tasks stay, inhibited and empty, since EVENT and GSV may name them.
void schedule_alone(const model::Program& program, model::Project& project) {
    model::Task alone{.name = "MainTask", .programs = {program.name}};
    for (model::Task& task : project.tasks) {
        if (std::erase_if(task.programs, [&](const std::string& each) {
                return same_name(each, program.name);
            }) > 0) {
            alone.period = task.period; // What GSV gives as the Rate of this task.
        }
        task.programs.clear();
        task.trigger.clear();
        task.inhibited = true;
    }
    const auto continuous =
        std::ranges::find(project.tasks, model::TaskKind::continuous, &model::Task::kind);
    if (continuous != project.tasks.end()) {
        alone.name = continuous->name;
        alone.watchdog = continuous->watchdog;
        *continuous = std::move(alone);
    } else {
        project.tasks.resize(std::min(project.tasks.size(), ladder::limits::tasks - 1));
        project.tasks.push_back(std::move(alone));
    }
    project.fault_handler.clear();
    const std::string prefix = fmt::format("\\{}.", program.name);
    std::erase_if(project.connections, [&](const model::Connection& each) {
        return !ladder::name_starts_with(each.first, prefix) &&
               !ladder::name_starts_with(each.second, prefix);
    });
}

// An export of some routines lacks others that they call. A stub may stand in for those too.
bool can_stub(model::Program& program, std::string_view routine) {
    return ladder::find_named(program.routines, routine) != nullptr ||
           (program.context && calls_routine(program, routine));
}

model::Routine& emptied_routine(std::vector<model::Routine>& routines, std::string_view name,
                                ladder::Position position) {
    model::Routine* routine = ladder::find_named(routines, name);
    if (routine == nullptr) {
        routine = &routines.emplace_back(model::Routine{.name = std::string(name)});
    }
    routine->body = model::LadderBody{};
    routine->position = position;
    return *routine;
}

// Until it gets a line, the stub has no body. A JSR to it then does nothing at all, where a JSR to
// an empty routine would fault for want of the values that it expects back.
model::Routine& stub_routine(model::Program& program, std::string_view name,
                             ladder::Position position) {
    model::Routine& routine = emptied_routine(program.routines, name, position);
    routine.body = model::AbsentBody{};
    return routine;
}

// Prescan and EnableInFalse are a part of the logic that is replaced.
model::Routine& stub_add_on(model::AddOn& add_on, ladder::Position position) {
    std::erase_if(add_on.routines,
                  [](const model::Routine& each) { return !ladder::is_from_script(each); });
    return emptied_routine(add_on.routines, "Logic", position);
}

model::Routine& stub_add_on_routine(const Line& line, Span span, model::AddOn& add_on,
                                    ladder::Position position) {
    for (const std::string_view name : {"Logic", "Prescan", "EnableInFalse"}) {
        if (same_name(name, line.of(span))) {
            add_on.runs_prescan = add_on.runs_prescan || name == "Prescan";
            add_on.runs_enable_in_false = add_on.runs_enable_in_false || name == "EnableInFalse";
            return emptied_routine(add_on.routines, name, position);
        }
    }
    throw SourceError(span, DiagnosticCode::unknown_routine,
                      fmt::format("{} has no routine named '{}'", add_on.name, line.of(span)),
                      "write Logic, Prescan or EnableInFalse");
}

SourceError nothing_to_stub(const Line& line, const model::Project& project) {
    ladder::Suggestion suggestion(line.of(line.subject));
    consider_names(suggestion, project.add_ons);
    for (const model::Program& program : project.programs) {
        consider_names(suggestion, program.routines);
    }
    return {line.subject, DiagnosticCode::unknown_routine,
            fmt::format("no routine or Add-On Instruction named '{}'", line.of(line.subject)),
            suggestion.hint()};
}

// `stub NAME`, which may mean an Add-On Instruction or a routine of any program.
model::Routine& stub_by_name(const Line& line, ladder::Position position, model::Project& project,
                             model::Program& home) {
    const std::string_view name = line.of(line.subject);
    // The script's own main routine is not meant, since most projects have a Main too.
    const bool is_own_main = home.position.file != 0 && same_name(name, home.main_routine);
    const bool is_at_home = !is_own_main && can_stub(home, name);
    std::vector<model::Program*> programs;
    std::vector<std::string> meanings;
    for (model::Program& program : project.programs) {
        if (&program == &home ? is_at_home : !is_at_home && can_stub(program, name)) {
            programs.push_back(&program);
            meanings.push_back(fmt::format("{}/{}", program.name, name));
        }
    }
    model::AddOn* add_on = ladder::find_named(project.add_ons, name);
    if (add_on != nullptr) {
        meanings.push_back(add_on->name + "/Logic");
    }
    if (meanings.empty()) {
        throw nothing_to_stub(line, project);
    }
    if (meanings.size() > 1) {
        throw SourceError(line.subject, DiagnosticCode::script,
                          fmt::format("more than one thing is named '{}'", name),
                          fmt::format("write {}", fmt::join(meanings, " or ")));
    }
    return add_on != nullptr ? stub_add_on(*add_on, position)
                             : stub_routine(*programs.front(), name, position);
}

} // namespace

model::Program& run_only(const Line& line, model::Project& project) {
    const auto [first, second] = unit_name_in(line);
    model::Program* program = ladder::find_named(project.programs, line.of(first));
    if (program == nullptr) {
        throw no_such_program(line, first, project);
    }
    if (second) {
        const model::Routine* routine = ladder::find_named(program->routines, line.of(*second));
        if (routine == nullptr) {
            throw no_such_routine(line, *second, *program);
        }
        if (std::holds_alternative<model::AbsentBody>(routine->body)) {
            throw SourceError(*second, DiagnosticCode::absent_routine,
                              fmt::format("the logic of {} is not in this export", routine->name));
        }
        for (model::Routine& each : program->routines) {
            each.target = &each == routine;
        }
        program->main_routine = routine->name;
        program->fault_routine.clear();
        program->is_phase = false;
    } else if (program->main_routine.empty() && !program->context) {
        throw SourceError(first, DiagnosticCode::no_main_routine,
                          fmt::format("{} has no main routine", program->name),
                          fmt::format("name the routine to run: only {}/ROUTINE", program->name));
    }
    program->disabled = false;
    schedule_alone(*program, project);
    return *program;
}

model::Routine& make_stub(const Line& line, ladder::Position position, model::Project& project,
                          model::Program& home) {
    const auto [first, second] = unit_name_in(line);
    if (!second) {
        return stub_by_name(line, position, project, home);
    }
    model::Program* program = ladder::find_named(project.programs, line.of(first));
    if (program != nullptr && can_stub(*program, line.of(*second))) {
        return stub_routine(*program, line.of(*second), position);
    }
    if (model::AddOn* add_on = ladder::find_named(project.add_ons, line.of(first))) {
        return stub_add_on_routine(line, *second, *add_on, position);
    }
    throw program == nullptr ? no_such_program(line, first, project)
                             : no_such_routine(line, *second, *program);
}

} // namespace rungtime::tools
