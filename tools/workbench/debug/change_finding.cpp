// Goes back to the operation that made a change, and finds what led to it there.
#include "tools/workbench/debug/findings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools {
namespace {

// The JSR or RET whose values the instruction at `taker` has just received.
std::uint32_t last_to_pass(const ladder::Executable& executable, const std::vector<SiteFlow>& flows,
                           std::uint32_t taker) {
    std::uint32_t latest = taker;
    for (std::uint32_t i = 0; i < flows.size(); ++i) {
        const ladder::Instruction* row = executable.sites[i].instruction;
        const bool passes = i != taker && flows[i].in && row != nullptr &&
                            (row->form == ladder::Form::jsr || row->form == ladder::Form::ret);
        latest = passes && (latest == taker || flows[i].moment > flows[latest].moment) ? i : latest;
    }
    return latest;
}

// The operand that the operation at `pc`, in a call of an Add-On Instruction, copies to or from its
// parameter. The call copies all inputs and then all outputs, each with one operation.
std::optional<std::size_t> copied_operand(const ladder::CrossReference& index,
                                          const ladder::WrittenInstruction& call,
                                          std::uint32_t pc) {
    using ladder::model::Usage;
    const auto is_copy = [&](const ladder::Access& access) {
        return access.kind == ladder::AccessKind::write &&
               index.executable.code.ops[access.pc].code != ladder::Opcode::enter_add_on;
    };
    if (std::ranges::none_of(index.accesses.of_operation(pc), is_copy)) {
        return std::nullopt;
    }
    auto earlier = std::ranges::count_if(
        index.accesses.of_site(call.sites.front()),
        [&](const ladder::Access& each) { return each.pc < pc && is_copy(each); });
    for (const Usage usage : {Usage::input, Usage::output}) {
        for (std::size_t i = 1; i < call.parameters.size(); ++i) {
            if (call.parameters[i]->source->usage == usage && earlier-- == 0) {
                return i;
            }
        }
    }
    return std::nullopt;
}

// Adds the reasons why the instruction at the operation wrote what it did.
void add_own_reasons(ReasonFinder& finder, const ladder::CrossReference& index,
                     const std::vector<SiteFlow>& flows, const Change& change,
                     const ObservedValue& subject) {
    const ladder::Op& op = index.executable.code.ops[*change.pc];
    const ladder::WrittenInstruction& writer = *index.at_site(op.site);
    if (op.code == ladder::Opcode::take) {
        const std::uint32_t site = last_to_pass(index.executable, flows, op.site);
        const ladder::WrittenInstruction& passer = *index.at_site(site);
        const std::size_t operand = op.argument + (passer.row->form == ladder::Form::jsr ? 2 : 0);
        finder.add_way_to(site);
        if (operand < passer.operands.size()) {
            finder.add_reads(passer, passer.operands[operand], flows[site].moment);
        }
    } else if (const auto operand = writer.add_on == nullptr
                                        ? std::nullopt
                                        : copied_operand(index, writer, *change.pc)) {
        finder.add_argument(writer, *operand, change.moment);
    } else {
        finder.add_way_to(op.site);
        if (flows[op.site].in && writer.add_on == nullptr) {
            finder.add_sources(writer, subject, change.moment);
        } else {
            finder.add_subscripts(writer, change.moment);
        }
    }
}

// The calls of Add-On Instructions that the thread is in, outermost first.
std::vector<std::uint32_t> add_on_calls(const ladder::Code& code, const runtime::Thread& thread) {
    std::vector<std::uint32_t> sites;
    for (std::uint32_t depth = 0; depth < thread.depth; ++depth) {
        if (const ladder::Op& call = code.ops[thread.frames[depth].call];
            call.code == ladder::Opcode::call_add_on) {
            sites.push_back(call.site);
        }
    }
    return sites;
}

// The connection whose copy is the operation at `pc`, or null.
const ladder::WrittenInstruction* connection_at(const ladder::CrossReference& index,
                                                const ladder::Uses& uses, std::uint32_t pc) {
    const std::span<const ladder::Access> copy = index.accesses.of_operation(pc);
    const auto found = std::ranges::find_if(uses.all, [&](const ladder::Use& use) {
        return !use.instruction->rung && use.writes() && !copy.empty() &&
               use.instruction->mentions.front().bits->begin == copy.front().bits.begin;
    });
    return found == uses.all.end() ? nullptr : found->instruction;
}

} // namespace

Finding explain_change(Rewinder& past, const ladder::CrossReference& index, const Change& change,
                       const ObservedValue& subject, const ladder::Uses& uses) {
    const ladder::Executable& executable = index.executable;
    const auto line = [&](std::string_view cause) {
        return fmt::format("{} was changed by {}, at {} ms, {}scan {}", subject.name, cause,
                           format_milliseconds(change.time), change.pc ? "" : "after ",
                           change.scan);
    };
    if (!change.pc) {
        return {line(change.cause)};
    }
    Replay recorder(executable);
    past.record(change.moment + 1, recorder);
    ReasonFinder finder(past, index, recorder.flows, change.moment);
    const std::uint32_t site = executable.code.ops[*change.pc].site;
    if (site == ladder::no_site) {
        if (const ladder::WrittenInstruction* connection = connection_at(index, uses, *change.pc)) {
            finder.add_reads(*connection, connection->span, change.moment);
        }
        return {line("a parameter connection"), std::move(finder.reasons)};
    }
    std::optional<ladder::Address> instance;
    if (const runtime::Thread* thread = past.session.controller().paused_thread()) {
        const ladder::Scope& scope = *executable.routines[*executable.routine_at(*change.pc)].scope;
        instance = thread->pointers[scope.base].address;
        for (const std::uint32_t call : add_on_calls(executable.code, *thread)) {
            finder.add_way_to(call);
        }
    }
    add_own_reasons(finder, index, recorder.flows, change, subject);
    return {line(name_instruction(executable, *index.at_site(site), instance)),
            std::move(finder.reasons)};
}

} // namespace rungtime::tools
