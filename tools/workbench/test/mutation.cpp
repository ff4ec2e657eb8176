// Compiles and tests the project with each mutant in turn.
#include "tools/workbench/test/mutation.hpp"

#include <algorithm>
#include <set>

namespace rungtime::tools {
namespace {

enum class Fate : std::uint8_t { noticed, survived, does_not_compile };

bool is_edited_by(const Mutant& mutant, const Mutant::Edit& edit, const ladder::model::Rung& rung,
                  const ladder::model::Project& project) {
    return rung.position.line == edit.position.line &&
           rung.position.column == edit.position.column &&
           project.files[rung.position.file] == mutant.file;
}

// Whether the mutated logic is under test in this plan.
bool is_tested_by(const Plan& plan, const Mutant& mutant) {
    const ladder::Executable& executable = *plan.executable;
    return std::ranges::any_of(executable.rungs, [&](const ladder::RungInfo& each) {
        return is_edited_by(mutant, mutant.edits.front(), *each.source, executable.project) &&
               is_under_test(plan, executable.routines[each.routine]);
    });
}

// Compiles the project with the mutant in it. Null if the mutant is an error.
std::shared_ptr<const ladder::Executable> compile_with(const ladder::Executable& original,
                                                       const Mutant& mutant) {
    ladder::model::Project project = original.project;
    const auto change = [&](auto& owners) {
        for (auto& owner : owners) {
            for (ladder::model::Routine& routine : owner.routines) {
                for (ladder::model::Rung& rung : routine.rungs()) {
                    for (const Mutant::Edit& edit : mutant.edits) {
                        if (is_edited_by(mutant, edit, rung, project)) {
                            rung.text = edit.text;
                        }
                    }
                }
            }
        }
    };
    change(project.programs);
    change(project.add_ons);
    // The errors that the original runs in spite of are contained, and no others.
    const ladder::Compiled compiled =
        ladder::compile(std::move(project), {}, {.contains_errors = true, .running = &original});
    return compiled.diagnostics.count(ladder::Severity::error) == 0 ? compiled.executable : nullptr;
}

// It stops at the first failure, so the quickest cases should come first.
Fate test_mutant(const Mutant& mutant, const std::vector<const Case*>& cases) {
    std::map<const ladder::Executable*, std::shared_ptr<const ladder::Executable>> compiled;
    for (const Case* each : cases) {
        if (!is_tested_by(each->plan, mutant)) {
            continue;
        }
        auto& executable = compiled[each->plan.executable.get()];
        if (!executable) {
            executable = compile_with(*each->plan.executable, mutant);
        }
        if (!executable) {
            return Fate::does_not_compile;
        }
        Plan plan{.file = each->plan.file,
                  .executable = executable,
                  .rig = each->plan.rig,
                  .lines = each->plan.lines,
                  .only_program = each->plan.only_program};
        bind_actions(plan);
        if (!plan.errors.empty() || !run_case(plan, {.explain = false}).passed) {
            return Fate::noticed;
        }
    }
    return Fate::survived;
}

// The mutants of each routine that is under test in any case. A script's routine can have other
// rungs in each case, so it is rungs that are told apart.
std::vector<Mutant> mutants_under_test(const std::vector<Case>& cases) {
    std::vector<Mutant> mutants;
    std::set<const ladder::Executable*> executables;
    std::set<std::tuple<std::string, std::uint32_t, std::uint32_t>> rungs;
    for (const Case& each : cases) {
        const ladder::Executable& executable = *each.plan.executable;
        if (!executables.insert(&executable).second) {
            continue;
        }
        auto seen_now = rungs;
        for (std::uint32_t i = 0; i < executable.routines.size(); ++i) {
            if (!is_under_test(each.plan, executable.routines[i])) {
                continue;
            }
            for (Mutant& mutant : mutants_of(executable, i)) {
                const ladder::Position at = mutant.edits.front().position;
                if (const std::tuple rung(mutant.file, at.line, at.column); !rungs.contains(rung)) {
                    seen_now.insert(rung);
                    mutants.push_back(std::move(mutant));
                }
            }
        }
        rungs = std::move(seen_now);
    }
    return mutants;
}

// An estimate of the virtual time that a test takes, for sorting.
Duration estimated_length(const Case* test) {
    Duration total{};
    for (const Line& line : test->plan.lines) {
        total += line.takes_time() ? std::min<Duration>(line.duration, std::chrono::hours{1})
                                   : Duration{};
    }
    return total;
}

} // namespace

std::vector<Mutant> run_mutants(const std::vector<Case>& cases, const ForEach& for_each) {
    std::vector<Mutant> mutants = mutants_under_test(cases);
    std::vector<const Case*> by_length;
    by_length.reserve(cases.size());
    for (const Case& each : cases) {
        by_length.push_back(&each);
    }
    std::ranges::stable_sort(by_length, {}, estimated_length);
    std::vector<Fate> fates(mutants.size());
    for_each(mutants.size(), [&](std::size_t i) { fates[i] = test_mutant(mutants[i], by_length); });
    std::vector<Mutant> tested;
    for (std::size_t i = 0; i < mutants.size(); ++i) {
        if (fates[i] != Fate::does_not_compile) {
            tested.push_back(std::move(mutants[i]));
            tested.back().survived = fates[i] == Fate::survived;
        }
    }
    return tested;
}

} // namespace rungtime::tools
