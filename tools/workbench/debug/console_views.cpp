// The debugger's commands that only show something, and the completion of names.
#include "ladder/source/text.hpp"
#include "tools/workbench/debug/console.hpp"
#include "tools/workbench/debug/values.hpp"
#include "tools/workbench/search/found_json.hpp"
#include "tools/workbench/search/report.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools {
namespace {

constexpr std::size_t most_completions = 500;

} // namespace

// Says where the run has stopped, and draws the rung if it is in one.
void DebugConsole::report_position() {
    const auto rung = debugger_.current_rung();
    if (!rung) {
        say(fmt::format("Between tasks, at {}", session().when()));
        return;
    }
    const std::uint32_t task = session().controller().current_task();
    say(fmt::format("{}, in task {}, at {}", executable().describe_rung(*rung),
                    executable().tasks[task].settings.name, session().when()));
    draw(executable().rungs[*rung].routine, rung);
}

void DebugConsole::draw(std::uint32_t routine, std::optional<std::uint32_t> rung) {
    Live live = live_values(session(), debugger_.current_scope());
    live.current_site = debugger_.next_site();
    live.flow = [all = debugger_.flows()](std::uint32_t site) {
        return Live::Flow{all[site].in, all[site].out};
    };
    Drawing drawing{.width = terminal_.width};
    if (rung) {
        draw_rung(drawing, executable(), *rung, live);
    } else {
        draw_routine(drawing, executable(), routine, live);
    }
    terminal_.out(to_text(drawing, terminal_.style));
}

// With no operand, it draws the current rung. Between tasks it draws each program's main routine,
// and any routine that is the target of the export.
void DebugConsole::show(Span operand) {
    if (operand.begin != operand.end) {
        const auto [routine, rung] = find_routine_and_rung(operand);
        draw(routine, rung);
    } else if (debugger_.current_rung()) {
        report_position();
    } else {
        for (std::uint32_t i = 0; i < executable().routines.size(); ++i) {
            const ladder::RoutineInfo& routine = executable().routines[i];
            const auto is_main = [&](const ladder::model::Program& each) {
                return each.name == routine.scope->name &&
                       ladder::same_name(each.main_routine, routine.source->name);
            };
            if (routine.source->target ||
                std::ranges::any_of(executable().project.programs, is_main)) {
                draw(i, std::nullopt);
            }
        }
    }
}

// Names mean what they do where the run is paused. Finding nothing is no mistake.
void DebugConsole::find(Span operand) {
    std::string_view what = operand.of(line_);
    const auto take = [&](std::string_view option) {
        const bool is_given = what.starts_with(option) || what.ends_with(option);
        if (is_given) {
            what = ladder::trim(what.substr(what.starts_with(option) ? option.size() : 0,
                                            what.size() - option.size()));
        }
        return is_given;
    };
    bool as_json = take("--json");
    const bool in_text = take("--text");
    as_json = as_json || take("--json");
    if (what.size() >= 2 && what.starts_with('"') && what.ends_with('"')) {
        what = what.substr(1, what.size() - 2);
    }
    if (what.empty()) {
        throw ladder::SourceError(operand, ladder::DiagnosticCode::script,
                                  "expected a tag, a routine or an Add-On Instruction",
                                  "write find Motor, or find --text guard door");
    }
    const auto print = [&](const auto& found) {
        terminal_.out(as_json ? to_json_text(found) : to_text(found));
        if (!as_json && !found.problem.empty()) {
            say(found.problem);
        }
    };
    if (in_text) {
        print(find_text(executable(), what));
    } else {
        print(find_uses(ladder::CrossReference(executable()), what, {debugger_.current_scope()}));
    }
}

void DebugConsole::tags(Span operand) {
    const std::string wanted = ladder::upper(operand.of(line_));
    for (const std::string& name : tag_names(executable(), debugger_.current_scope())) {
        if (ladder::upper(name).find(wanted) == std::string::npos) {
            continue;
        }
        try {
            const runtime::Location at = session().inspector.locate(
                session().inspector.compile(name, ladder::whole(name), debugger_.current_scope()));
            say(fmt::format(
                "{} = {}  ({}{})", name, ladder::format_value(at.memory, at.address, at.shape, 8),
                at.shape.name(),
                session().controller().is_forced(at.address, at.shape.bits()) ? ", forced" : ""));
        } catch (const std::runtime_error& error) {
            say(fmt::format("{}: {}", name, error.what()));
        }
    }
}

void DebugConsole::where(Span /*operand*/) {
    say(fmt::format("At {}", session().when()));
    const runtime::Thread* paused = session().controller().paused_thread();
    for (std::uint32_t depth = paused == nullptr ? 0 : paused->depth; depth > 0; --depth) {
        const bool innermost = depth == paused->depth;
        if (const auto rung =
                executable().rung_at(innermost ? paused->pc : paused->frames[depth].call)) {
            say(fmt::format("  {} {}", innermost ? "in" : "called from",
                            executable().describe_rung(*rung)));
        }
    }
}

void DebugConsole::help(Span /*operand*/) {
    for (const Command& command : commands()) {
        say(fmt::format("  {:<32}{}", fmt::format("{} {}", command.name, command.operands),
                        command.help));
    }
    terminal_.out("Every line of a test works here too:\n"
                  "  set TAG = VALUE    force TAG = VALUE    unforce TAG    print EXPR\n"
                  "  scan [N]    run 2s    until EXPR within 5s    expect EXPR    always EXPR\n"
                  "  network ADDRESS down | up | delay D | drop N | split | exception CODE\n"
                  "  Before the first scan: only PROGRAM[/ROUTINE]    stub NAME    rung TEXT\n");
}

std::vector<std::string> DebugConsole::completions(std::string_view line,
                                                   std::string_view word) const {
    std::vector<std::string> names;
    const std::string_view before =
        ladder::trim(line.substr(0, line.size() - std::min(word.size(), line.size())));
    if (before.empty()) {
        std::ranges::transform(commands(), std::back_inserter(names),
                               [](const Command& each) { return std::string(each.name); });
        names.insert(names.end(), script_commands().begin(), script_commands().end());
    } else if (before == "break" || before == "show") {
        for (const ladder::RoutineInfo& routine : executable().routines) {
            names.insert(names.end(), {routine.name, routine.source->name});
        }
    } else if (const std::size_t dot = word.rfind('.');
               dot != std::string_view::npos &&
               !ladder::name_starts_with(word.substr(0, dot + 1), "Program:")) {
        try {
            for (const ladder::Member& member :
                 session()
                     .inspector
                     .compile(word, Span{0, static_cast<std::uint32_t>(dot)},
                              debugger_.current_scope())
                     .snippet.shape.type->members) {
                names.push_back(
                    member.hidden ? "" : fmt::format("{}.{}", word.substr(0, dot), member.name));
            }
        } catch (const ladder::SourceError&) {
            return {};
        }
    } else {
        for (const std::string& name : tag_names(executable(), debugger_.current_scope())) {
            names.insert(names.end(), {name, name.substr(name.find('.') + 1)});
        }
    }
    std::erase_if(names, [&](const std::string& name) {
        return name.empty() || !ladder::name_starts_with(name, word);
    });
    std::ranges::sort(names);
    names.erase(std::unique(names.begin(), names.end()), names.end());
    names.resize(std::min(names.size(), most_completions));
    return names;
}

} // namespace rungtime::tools
