// Emits each program's entry code, and checks the tasks and the connections between parameters.
#include "ladder/compile/schedule.hpp"

#include "ladder/lowering/binder.hpp"
#include "ladder/lowering/script_logic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace rungtime::ladder {
namespace {

class ScheduleCompiler {
  public:
    explicit ScheduleCompiler(Compilation& compilation)
        : compilation_(compilation), out_(compilation.out), project_(out_.project),
          emitter_(out_.code), binder_(emitter_, out_.symbols, out_.symbols.controller) {
        binder_.inference = &compilation.inference;
        for (std::uint32_t i = 0; i < project_.programs.size(); ++i) {
            program_index_.emplace(project_.programs[i].name, i);
        }
        for (const RoutineInfo& routine : out_.routines) {
            for (std::uint32_t pc = routine.begin; pc < routine.end && routine.source->target;
                 ++pc) {
                const Op& op = out_.code.ops[pc];
                if ((op.code == Opcode::call_subroutine || op.code == Opcode::call_loop) &&
                    &out_.routines[op.argument] != &routine) {
                    called_by_target_.insert(op.argument);
                }
            }
        }
    }

    void compile() {
        for (const model::Program& program : project_.programs) {
            out_.programs.push_back(entries(program));
        }
        for (const model::Task& task : project_.tasks) {
            add_task(task);
        }
        if (!project_.fault_handler.empty()) {
            out_.fault_handler = find_program(project_.fault_handler, {});
        }
        for (std::uint32_t i = 0; i < project_.programs.size(); ++i) {
            const bool appended =
                std::ranges::count(project_.appended_programs, project_.programs[i].name) > 0;
            if (appended || (project_.tasks.empty() && out_.fault_handler != i)) {
                continuous_task().programs.push_back(i);
            }
        }
        if (out_.tasks.empty()) {
            continuous_task();
        }
    }

  private:
    void error(DiagnosticCode code, Position position, std::string message, std::string hint = {}) {
        compilation_.containment.run("that is left out", [&] {
            compilation_.diagnostics.add(Severity::error, code, position, std::move(message),
                                         std::move(hint));
        });
    }

    // Adds one if the project has none.
    TaskInfo& continuous_task() {
        const auto found =
            std::ranges::find(out_.tasks, model::TaskKind::continuous,
                              [](const TaskInfo& task) { return task.settings.kind; });
        return found != out_.tasks.end()
                   ? *found
                   : out_.tasks.emplace_back(TaskInfo{.settings = {.name = "MainTask"}});
    }

    std::optional<std::uint32_t> find_program(const std::string& name, Position position) {
        if (const auto found = program_index_.find(name); found != program_index_.end()) {
            return found->second;
        }
        if (!project_.partial) {
            Suggestion suggestion(name);
            std::ranges::for_each(project_.programs, [&](const model::Program& each) {
                suggestion.consider(each.name);
            });
            error(DiagnosticCode::unknown_program, position,
                  fmt::format("no program named '{}'", name), suggestion.hint());
        }
        return std::nullopt;
    }

    void add_task(const model::Task& task) {
        if (out_.tasks.size() == limits::tasks) {
            compilation_.diagnostics.add_fatal(
                DiagnosticCode::limit, task.position,
                fmt::format("a controller has at most {} tasks", limits::tasks));
        }
        if (task.kind == model::TaskKind::continuous && std::exchange(has_continuous_, true)) {
            compilation_.diagnostics.add(Severity::error, DiagnosticCode::task, task.position,
                                         fmt::format("'{}' is a second continuous task", task.name),
                                         "make it periodic");
        }
        TaskInfo info{.settings = task};
        for (const std::string& name : task.programs) {
            const auto program = find_program(name, task.position);
            if (program && !scheduled_.insert(*program).second) {
                compilation_.diagnostics.add_fatal(
                    DiagnosticCode::task, task.position,
                    fmt::format("the program '{}' is scheduled twice", name));
            } else if (program) {
                info.programs.push_back(*program);
            }
        }
        if (!task.trigger.empty()) {
            info.trigger = trigger_of(task);
        }
        out_.tasks.push_back(std::move(info));
    }

    // The tag whose changes start an event task. Any other kind of trigger is unsupported.
    Operand trigger_of(const model::Task& task) {
        const bool on_data = name_starts_with(task.trigger, "Module Input") ||
                             name_starts_with(task.trigger, "Consumed");
        if (const auto place =
                on_data ? static_place(task.trigger_tag, task.position) : std::nullopt) {
            Operand trigger = place->operand();
            trigger.bits = static_cast<std::uint32_t>(place->shape.bits());
            return trigger;
        }
        compilation_.diagnostics.add(
            Severity::unsupported, DiagnosticCode::event_trigger, task.position,
            fmt::format("the task '{}' starts on '{}', which never happens here", task.name,
                        task.trigger));
        return {};
    }

    // A tag whose subscripts are constants. Anything else is reported as a bad connection.
    std::optional<Place> static_place(const std::string& text, Position position,
                                      const Shape& wanted = {}) {
        try {
            binder_.position = position;
            const Expression reference = parse_expression(text, whole(text), Dialect::ladder);
            if (references_in(reference).size() == 1) {
                return binder_.place(reference, wanted);
            }
            error(DiagnosticCode::connection, position,
                  fmt::format("'{}' must be a tag with constant subscripts", text));
        } catch (const SourceError& problem) {
            compilation_.containment.run("that is left out", [&] {
                compilation_.diagnostics.add(
                    project_.partial ? Severity::warning : Severity::error,
                    DiagnosticCode::connection, position,
                    fmt::format("cannot connect to '{}': {}", text, problem.what()), problem.hint);
            });
        }
        return std::nullopt;
    }

    // The parameter that an end of a connection names, if it is one of this program's.
    [[nodiscard]] const model::Tag* parameter_at(const std::string& end,
                                                 const model::Program& program) const {
        const std::string prefix = fmt::format("\\{}.", program.name);
        if (!name_starts_with(end, prefix)) {
            return nullptr;
        }
        const Tag* tag =
            out_.symbols.find_program(program.name)
                ->find(end.substr(prefix.size(),
                                  end.find_first_of(".[", prefix.size()) - prefix.size()));
        return tag == nullptr ? nullptr : tag->source;
    }

    // Inputs are copied in before the program runs, and outputs out after it.
    void copy_parameters(const model::Program& program, model::Usage usage) {
        emitter_.when = when::rung_true;
        for (const model::Connection& link : project_.connections) {
            for (const auto& [mine, other] :
                 {std::pair{&link.first, &link.second}, {&link.second, &link.first}}) {
                const model::Tag* parameter = parameter_at(*mine, program);
                if (parameter == nullptr || parameter->usage != usage) {
                    continue;
                }
                auto to = static_place(*mine, link.position);
                auto from = to ? static_place(*other, link.position, to->shape) : std::nullopt;
                if (from && to) {
                    copy(usage == model::Usage::input ? *from : *to,
                         usage == model::Usage::input ? *to : *from, link);
                }
            }
        }
    }

    void copy(const Place& from, const Place& to, const model::Connection& link) {
        try {
            binder_.assign({.kind = Term::Kind::place, .type = from.shape.scalar(), .place = from},
                           to, Flags::untouched);
        } catch (const SourceError& problem) {
            error(DiagnosticCode::connection, link.position,
                  fmt::format("cannot connect '{}' and '{}': {}", link.first, link.second,
                              problem.what()));
        }
    }

    // Emits a call of the routine, and gives whether the program has it.
    bool call(const model::Program& program, const std::string& routine) {
        const auto found = compilation_.routines.find(program.name + "/" + routine);
        if (found != compilation_.routines.end()) {
            emitter_.emit(Opcode::call_entry, {}, found->second).when = when::always;
            return true;
        }
        if (!routine.empty() && !program.context) {
            Suggestion suggestion(routine);
            std::ranges::for_each(program.routines, [&](const model::Routine& each) {
                suggestion.consider(each.name);
            });
            error(DiagnosticCode::unknown_routine, program.position,
                  fmt::format("{} has no routine named '{}'", program.name, routine),
                  suggestion.hint());
        }
        return false;
    }

    // An export of routines or rungs runs just those, each once unless another of them calls it.
    void call_main(const model::Program& program) {
        const bool has_logic = std::ranges::any_of(
            program.routines, [](const model::Routine& each) { return !each.rungs().empty(); });
        if (program.context) {
            for (const model::Routine& routine : program.routines) {
                if (routine.target && !called_by_target_.contains(compilation_.routines.at(
                                          program.name + "/" + routine.name))) {
                    call(program, routine.name);
                }
            }
        } else if (program.is_phase && has_logic) {
            compilation_.diagnostics.add(
                Severity::unsupported, DiagnosticCode::phase, program.position,
                fmt::format("{} is an equipment phase, whose states rungtime cannot run",
                            program.name));
        } else if (!call(program, program.main_routine) && program.main_routine.empty() &&
                   has_logic) {
            compilation_.diagnostics.add(
                Severity::warning, DiagnosticCode::no_main_routine, program.position,
                fmt::format("the program {} has no main routine, so none of its logic runs",
                            program.name),
                "name one in MainRoutineName");
        }
    }

    ProgramInfo entries(const model::Program& program) {
        ProgramInfo info{.source = &program, .entry = emitter_.here()};
        copy_parameters(program, model::Usage::input);
        call_main(program);
        copy_parameters(program, model::Usage::output);
        if (const std::string last(appended_routine);
            compilation_.routines.contains(program.name + "/" + last)) {
            call(program, last);
        }
        emitter_.emit(Opcode::leave).when = when::always;
        const std::uint32_t fault_entry = emitter_.here();
        if (call(program, program.fault_routine)) {
            info.fault_entry = fault_entry;
            emitter_.emit(Opcode::leave).when = when::always;
        }
        return info;
    }

    Compilation& compilation_;
    Executable& out_;
    const model::Project& project_;
    Emitter emitter_;
    Binder binder_;
    NameMap<std::uint32_t> program_index_;
    std::set<std::uint32_t> scheduled_;
    std::set<std::uint32_t> called_by_target_; // Routines that an exported routine calls.
    bool has_continuous_ = false;
};

} // namespace

void compile_schedule(Compilation& compilation) { ScheduleCompiler(compilation).compile(); }

} // namespace rungtime::ladder
