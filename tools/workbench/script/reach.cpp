// Follows JSR, FOR and calls of Add-On Instructions from each scheduled program.
#include "tools/workbench/script/reach.hpp"

#include "ladder/instructions/instruction_table.hpp"
#include "ladder/languages/text/joined_lines.hpp"
#include "ladder/lowering/script_logic.hpp"
#include "ladder/source/name.hpp"
#include "ladder/syntax/expression.hpp"

#include <algorithm>

namespace rungtime::tools {
namespace {

namespace model = ladder::model;

// The names that one routine calls.
struct Callees {
    std::vector<std::string> routines;
    std::vector<std::string> instructions;
};

void collect_callees(std::string_view text, ladder::Dialect dialect, Callees& callees) {
    try {
        for (ladder::Lexer lexer(text, ladder::whole(text), dialect); !lexer.at_end();) {
            const ladder::Token name = lexer.next();
            if (name.kind != ladder::Token::Kind::name || !lexer.accept("(")) {
                continue;
            }
            const ladder::Instruction* row = ladder::find_instruction(name.text);
            if (row != nullptr &&
                (row->form == ladder::Form::jsr || row->form == ladder::Form::for_)) {
                callees.routines.emplace_back(lexer.peek().text);
            }
            callees.instructions.emplace_back(name.text);
        }
    } catch (const ladder::SourceError&) { // NOLINT(bugprone-empty-catch)
        // The compiler reports this, and the rest of the text does not run.
    }
}

Callees callees_of(const model::Routine& routine) {
    Callees callees;
    if (std::holds_alternative<model::TextBody>(routine.body)) {
        collect_callees(ladder::JoinedLines(routine.rungs()).text, ladder::Dialect::structured_text,
                        callees);
        return callees;
    }
    for (const model::Rung& rung : routine.rungs()) {
        collect_callees(rung.active ? rung.text : "", ladder::Dialect::ladder, callees);
    }
    return callees;
}

bool lists_name(const std::vector<std::string>& names, std::string_view name) {
    return std::ranges::any_of(
        names, [&](const std::string& each) { return ladder::same_name(each, name); });
}

bool is_scheduled(const model::Project& project, const model::Program& program) {
    return project.tasks.empty() || ladder::same_name(project.fault_handler, program.name) ||
           lists_name(project.appended_programs, program.name) ||
           std::ranges::any_of(project.tasks, [&](const model::Task& task) {
               return lists_name(task.programs, program.name);
           });
}

// Collects routines, each with all that it calls.
class CallWalker {
  public:
    explicit CallWalker(const model::Project& project) {
        const auto index = [&](const auto& owners) {
            for (const auto& owner : owners) {
                for (const model::Routine& routine : owner.routines) {
                    routines_.emplace(owner.name + "/" + routine.name, &routine);
                }
            }
        };
        index(project.programs);
        index(project.add_ons);
        for (const model::AddOn& add_on : project.add_ons) {
            add_ons_.emplace(add_on.name, &add_on);
        }
    }

    std::set<std::string> reached; // In upper case.

    void walk_from(const std::string& program, std::string_view routine) {
        add(program, routine);
        while (!waiting_.empty()) {
            const auto [owner, next] = std::move(waiting_.back());
            waiting_.pop_back();
            const Callees callees = callees_of(*next);
            for (const std::string& name : callees.routines) {
                add(owner, name);
            }
            for (const std::string& name : callees.instructions) {
                add_instruction(name);
            }
        }
    }

  private:
    void add(const std::string& owner, std::string_view routine) {
        const std::string name = ladder::upper(owner + "/" + std::string(routine));
        if (const auto found = routines_.find(name);
            found != routines_.end() && reached.insert(name).second) {
            waiting_.emplace_back(owner, found->second);
        }
    }

    void add_instruction(const std::string& name) {
        if (const auto found = add_ons_.find(name); found != add_ons_.end()) {
            add(name, "Logic");
            add(name, found->second->runs_prescan ? "Prescan" : "");
            add(name, found->second->runs_enable_in_false ? "EnableInFalse" : "");
        }
    }

    ladder::NameMap<const model::Routine*> routines_;
    ladder::NameMap<const model::AddOn*> add_ons_;
    std::vector<std::pair<std::string, const model::Routine*>> waiting_; // Each with its owner.
};

} // namespace

bool calls_routine(const model::Program& program, std::string_view routine) {
    return std::ranges::any_of(program.routines, [&](const model::Routine& each) {
        return lists_name(callees_of(each).routines, routine);
    });
}

Reach::Reach(const model::Project& project) {
    CallWalker walker(project);
    for (const model::Program& program : project.programs) {
        if (!is_scheduled(project, program)) {
            continue;
        }
        programs_.emplace(program.position.line, program.position.column);
        walker.walk_from(program.name, program.context ? "" : program.main_routine);
        walker.walk_from(program.name, program.fault_routine);
        walker.walk_from(program.name, ladder::appended_routine);
        for (const model::Routine& routine : program.routines) {
            if (program.context && routine.target) {
                walker.walk_from(program.name, routine.name);
            }
        }
    }
    routines_ = std::move(walker.reached);
}

bool Reach::includes(std::string_view routine) const {
    return routines_.contains(ladder::upper(routine));
}

bool Reach::is_affected_by(const ladder::Diagnostic& diagnostic) const {
    using Code = ladder::DiagnosticCode;
    if (diagnostic.position.file != 0) {
        return true; // The script's own lines must always be right.
    }
    if (!diagnostic.routine.empty()) {
        return includes(diagnostic.routine);
    }
    switch (diagnostic.code) {
    case Code::phase:
    case Code::unknown_routine:
    case Code::no_main_routine:
        return programs_.contains({diagnostic.position.line, diagnostic.position.column});
    case Code::limit:
    case Code::stray_rungs:
    case Code::event_trigger:
    case Code::unknown_program:
    case Code::connection: return true;
    default: return false;
    }
}

} // namespace rungtime::tools
