// A test is a gate if the jump that it takes, or that ends the arm behind it, passes over the site.
#include "tools/workbench/debug/gates.hpp"

#include <algorithm>
#include <set>

namespace rungtime::tools {
namespace {

const ladder::RoutineInfo& routine_of_site(const ladder::Executable& executable,
                                           std::uint32_t site) {
    return executable.routines[executable.rungs[executable.sites[site].rung].routine];
}

// Adds the gates within the site's own routine.
void add_local_gates(const ladder::Executable& executable, std::uint32_t site, std::size_t calls,
                     std::vector<Gate>& gates) {
    std::vector<Gate> local = conditions_around(executable, site);
    const std::uint32_t begin = executable.sites[site].begin;
    for (std::uint32_t pc = routine_of_site(executable, site).begin; pc < begin; ++pc) {
        const ladder::Op& op = executable.code.ops[pc];
        if (op.site == ladder::no_site || executable.sites[op.site].begin != pc) {
            continue;
        }
        const ladder::Instruction* row = executable.sites[op.site].instruction;
        if (op.code == ladder::Opcode::jump
                ? op.argument > begin
                : row != nullptr && row->effect == ladder::Effect::leaves) {
            local.push_back({Gate::Kind::jump, op.site, false});
        }
    }
    std::ranges::sort(local, std::greater{}, &Gate::site);
    for (Gate& each : local) {
        each.calls = calls;
        gates.push_back(each);
    }
}

} // namespace

std::vector<Gate> conditions_around(const ladder::Executable& executable, std::uint32_t site) {
    using ladder::Opcode;
    const ladder::RoutineInfo& routine = routine_of_site(executable, site);
    const std::vector<ladder::Op>& ops = executable.code.ops;
    const std::uint32_t begin = executable.sites[site].begin;
    std::vector<Gate> gates;
    for (std::uint32_t pc = routine.begin; pc < begin && routine.is_text(); ++pc) {
        const ladder::Op& test = ops[pc];
        if ((test.code != Opcode::jump_unless && test.code != Opcode::loop_test) ||
            test.argument <= pc) {
            continue;
        }
        const ladder::Op& last = ops[test.argument - 1]; // Of the body that the test guards.
        const bool ends_in_jump = last.code == Opcode::jump && last.site == ladder::no_site;
        if (test.argument > begin) {
            const bool loops = ends_in_jump && last.argument <= pc;
            gates.push_back({loops ? Gate::Kind::loop : Gate::Kind::condition, test.site, true});
        } else if (ends_in_jump && last.argument > begin) {
            gates.push_back({Gate::Kind::condition, test.site, false});
        }
    }
    return gates;
}

std::optional<std::uint32_t> mcr_above(const ladder::Executable& executable, std::uint32_t site) {
    const ladder::RoutineInfo& routine = routine_of_site(executable, site);
    const std::uint32_t end = executable.rungs[executable.sites[site].rung].first_site;
    for (std::uint32_t i = routine.is_text() ? 0 : end;
         i > 0 && &routine_of_site(executable, i - 1) == &routine; --i) {
        const ladder::Instruction* row = executable.sites[i - 1].instruction;
        if (row != nullptr && row->id == ladder::Mnemonic::mcr) {
            return i - 1;
        }
    }
    return std::nullopt;
}

Gates gates_of(const ladder::CrossReference& index, const ladder::Use& use) {
    const ladder::Executable& executable = index.executable;
    Gates gates;
    std::uint32_t site = use.instruction->sites.front();
    for (std::size_t calls = use.calls.size(); calls > 0; --calls) {
        add_local_gates(executable, site, calls, gates.all);
        const bool needs_power =
            !ladder::same_name(routine_of_site(executable, site).source->name, "EnableInFalse");
        site = use.calls[calls - 1]->sites.front();
        gates.all.push_back({Gate::Kind::call, site, needs_power, calls - 1});
    }
    std::vector<std::uint32_t> sites = {site};
    std::set<std::uint32_t> routines;
    for (std::size_t i = 0; i < sites.size(); ++i) {
        add_local_gates(executable, sites[i], 0, gates.all);
        const std::uint32_t routine = executable.rungs[executable.sites[sites[i]].rung].routine;
        if (!routines.insert(routine).second) {
            continue;
        }
        for (const ladder::WrittenInstruction* call : index.callers_of(routine)) {
            if (call->runs()) {
                sites.push_back(call->sites.front());
                gates.all.push_back({Gate::Kind::call, sites.back()});
            } else {
                gates.left_out_calls.push_back(call);
            }
        }
    }
    return gates;
}

} // namespace rungtime::tools
