// Collects the scopes that logic without bytecode can reach.
#include "ladder/analysis/hidden_logic.hpp"

#include <algorithm>
#include <span>

namespace rungtime::ladder {

HiddenLogic::HiddenLogic(const Executable& executable) : executable_(executable) {
    const Symbols& symbols = executable.symbols;
    if (executable.project.partial) {
        scopes_.insert(&symbols.controller);
    }
    for (const RoutineInfo& routine : executable.routines) {
        const auto rungs =
            std::span(executable.rungs).subspan(routine.first_rung, routine.source->rungs().size());
        const bool lacks_a_rung =
            routine.is_ladder() && std::ranges::any_of(rungs, [](const RungInfo& each) {
                return each.source->active && !each.compiled;
            });
        if (lacks_a_rung || !routine.source->is_runnable()) {
            scopes_.insert(routine.scope);
            if (routine.scope->kind == Scope::Kind::program) {
                scopes_.insert(&symbols.controller);
            }
        }
    }
    for (std::size_t i = 0; i < executable.project.programs.size(); ++i) {
        if (executable.project.programs[i].context || executable.project.programs[i].is_phase) {
            scopes_.insert(&symbols.programs[i]);
        }
    }
}

std::vector<std::uint32_t> HiddenLogic::unreadable_routines(const Scope& scope,
                                                            bool is_shared) const {
    const bool is_global = is_shared || scope.kind == Scope::Kind::controller;
    std::vector<std::uint32_t> found;
    for (std::uint32_t i = 0; i < executable_.routines.size(); ++i) {
        const RoutineInfo& routine = executable_.routines[i];
        if (!routine.source->is_runnable() &&
            (routine.scope == &scope ||
             (is_global && routine.scope->kind == Scope::Kind::program))) {
            found.push_back(i);
        }
    }
    return found;
}

} // namespace rungtime::ladder
