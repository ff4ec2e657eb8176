// Finds where instructions and rungs start and end in the stream of operations.
#include "tools/workbench/session/flow.hpp"

#include "ladder/bytecode/operations.hpp"

#include <cstring>

namespace rungtime::tools {

using ladder::Opcode;

void FlowObserver::after(const runtime::Cpu& cpu, std::uint32_t pc, bool /*ran*/, bool rung_in) {
    const ladder::Executable& executable = cpu.executable;
    const ladder::Op& op = cpu.code.ops[pc];
    const bool went_on = cpu.next == pc + 1;
    const bool calls = ladder::is_call(op.code);
    // After a jump, a call or a return, the condition that the interpreter holds is another rung's.
    const bool out = went_on ? cpu.thread.conditions.rung : rung_in;
    if (op.site != ladder::no_site) {
        const ladder::Site& site = executable.sites[op.site];
        if (pc == site.begin) {
            site_started(cpu, op.site, rung_in);
        }
        if (pc + 1 == site.end) {
            const bool is_text = executable.routines[executable.rungs[site.rung].routine].is_text();
            const bool is_test = op.code == Opcode::jump_unless || op.code == Opcode::loop_test;
            site_ended(op.site, is_text ? went_on || !is_test : out);
        }
    }
    // Only the `leave` that ends a routine has no operation of that routine after it.
    const bool has_next = op.code != Opcode::leave || op.site != ladder::no_site;
    const Opcode following = has_next ? cpu.code.ops[pc + 1].code : Opcode::nothing;
    // A line of Structured Text may also be followed by the jump at a block's start or end.
    const bool ends_line =
        op.site != ladder::no_site && cpu.code.ops[pc + 1].site == ladder::no_site &&
        executable.routines[executable.rungs[executable.sites[op.site].rung].routine].is_text();
    const bool at_right_end =
        following == Opcode::rung || ends_line ||
        (following == Opcode::leave && cpu.code.ops[pc + 1].site == ladder::no_site);
    const bool stays_inside = op.site != ladder::no_site &&
                              cpu.next >= executable.sites[op.site].begin &&
                              cpu.next < executable.sites[op.site].end;
    const bool leaves_early = !went_on && !calls && has_next;
    if (!stays_inside && (at_right_end || leaves_early)) {
        if (const auto rung = op.site == ladder::no_site ? executable.rung_at(pc)
                                                         : executable.sites[op.site].rung) {
            const bool is_text = executable.routines[executable.rungs[*rung].routine].is_text();
            if (!is_text || op.site != ladder::no_site) {
                rung_ended(*rung, out || is_text);
            }
        }
    }
}

void FlowRecorder::site_started(const runtime::Cpu& cpu, std::uint32_t site, bool in) {
    flows[site] = {true, in, in, moment};
    if (by_instance == nullptr) {
        return;
    }
    const ladder::Executable& executable = cpu.executable;
    const ladder::Scope& scope =
        *executable.routines[executable.rungs[executable.sites[site].rung].routine].scope;
    if (scope.kind == ladder::Scope::Kind::add_on) {
        SiteFlow& flow = (*by_instance)[{site, cpu.thread.pointers[scope.base].address}];
        flow = flows[site];
        latest_in_instance_[site] = &flow;
    }
}

void FlowRecorder::site_ended(std::uint32_t site, bool out) {
    flows[site].out = out;
    if (const auto found = latest_in_instance_.find(site); found != latest_in_instance_.end()) {
        found->second->out = out;
    }
}

bool differs(const std::uint8_t* a, const std::uint8_t* b, const Extent& extent) {
    if (extent.end - extent.begin == 1) {
        return ladder::load_bit(a, extent.begin) != ladder::load_bit(b, extent.begin);
    }
    return std::memcmp(a + (extent.begin / 8), b + (extent.begin / 8),
                       (extent.end - extent.begin) / 8) != 0;
}

} // namespace rungtime::tools
