// Joins the written logic to the accesses of its bytecode. use_search.cpp searches the result.
#include "ladder/analysis/cross_reference.hpp"

#include "ladder/analysis/references.hpp"

#include <algorithm>

namespace rungtime::ladder {

bool Use::runs() const {
    return instruction->runs() && std::ranges::all_of(calls, &WrittenInstruction::runs);
}

CrossReference::CrossReference(const Executable& project)
    : executable(project), accesses(project), by_site_(project.sites.size()) {
    for (std::uint32_t i = 0; i < executable.routines.size(); ++i) {
        routines_.push_back(read_routine(executable, i));
        routines_by_scope_.emplace(executable.routines[i].scope, i);
    }
    for (WrittenRoutine& routine : routines_) {
        for (WrittenInstruction& instruction : routine.instructions) {
            take_accesses(instruction);
            for (const std::uint32_t site : instruction.sites) {
                by_site_[site] = &instruction;
            }
        }
    }
    add_connections();
}

// Where an instruction has an operation of its own, that says how far its runs of elements reach,
// and which member of a MESSAGE is the attribute of a GSV or an SSV.
void CrossReference::take_accesses(WrittenInstruction& instruction) const {
    const Instruction* row = instruction.row;
    if (row == nullptr || instruction.sites.empty()) {
        return;
    }
    const bool has_attribute = row->form == Form::get_value || row->form == Form::set_value;
    for (const Access& access : accesses.of_site(instruction.sites.front())) {
        const Op& op = executable.code.ops[access.pc];
        for (Mention& each : instruction.mentions) {
            if (op.code != opcode_of(*row) || !each.bits || !each.operand ||
                *each.operand >= row->parameters.size()) {
                continue;
            }
            const bool is_same_run =
                is_block(row->parameters[*each.operand].role) &&
                executable.code.operands_of(op)[access.operand].block && each.kind == access.kind &&
                each.bits->base == access.bits.base && each.bits->begin == access.bits.begin;
            if (has_attribute ? *each.operand == (access.operand == 0 ? 1U : 3U) : is_same_run) {
                each.bits = access.bits;
            }
        }
    }
}

// A connection does not say which way it goes, but the copy in a program's entry code does. One of
// an InOut parameter has no copy, because the parameter is an alias.
void CrossReference::add_connections() {
    std::map<std::pair<Address, Address>, std::string_view> copies; // The program of each.
    const std::span<const Access> all = accesses.all();
    for (std::size_t i = 1; i < all.size(); ++i) {
        if (all[i].site == no_site && all[i].pc == all[i - 1].pc) {
            const auto next =
                std::ranges::upper_bound(executable.programs, all[i].pc, {}, &ProgramInfo::entry);
            copies.emplace(std::pair(all[i - 1].bits.begin, all[i].bits.begin),
                           std::prev(next)->source->name);
        }
    }
    const auto bits_of_end = [&](const std::string& end) -> std::optional<Footprint> {
        try {
            return resolve_reference(executable, executable.symbols.controller,
                                     parse_expression(end, whole(end), Dialect::ladder))
                .bits;
        } catch (const SourceError&) {
            return std::nullopt;
        }
    };
    for (const model::Connection& link : executable.project.connections) {
        for (const auto& [from, to] :
             {std::pair{&link.first, &link.second}, {&link.second, &link.first}}) {
            const std::optional<Footprint> source = bits_of_end(*from);
            const std::optional<Footprint> target = bits_of_end(*to);
            const auto copy =
                source && target ? copies.find({source->begin, target->begin}) : copies.end();
            if (copy == copies.end()) {
                continue;
            }
            const std::string& text = connection_texts_.emplace_back(*from + " to " + *to);
            const Span span = whole(text);
            const Span last{span.end - whole(*to).end, span.end};
            connections_.push_back(
                {.text = text,
                 .span = span,
                 .name = "connection",
                 .mentions = {{.span = whole(*from), .bits = source},
                              {.span = last, .kind = AccessKind::write, .bits = target}}});
            connection_programs_.push_back(copy->second);
        }
    }
}

std::string_view CrossReference::program_of(const WrittenInstruction& connection) const {
    return connection_programs_[static_cast<std::size_t>(&connection - connections_.data())];
}

std::vector<const WrittenInstruction*> CrossReference::callers_of(std::uint32_t routine) const {
    const RoutineInfo& callee = executable.routines[routine];
    const auto names_routine = [&](const WrittenInstruction& call) {
        const bool takes_routine = call.row != nullptr
                                       ? call.row->form == Form::jsr || call.row->form == Form::for_
                                       : call.add_on == nullptr; // Such as SFR.
        return takes_routine && !call.operands.empty() &&
               same_name(call.operands.front().of(call.text), callee.source->name);
    };
    std::vector<const WrittenInstruction*> found;
    for (std::uint32_t i = 0; i < routines_.size(); ++i) {
        const bool is_sibling = executable.routines[i].scope == callee.scope &&
                                callee.scope->kind == Scope::Kind::program;
        for (const WrittenInstruction& each : of_routine(i)) {
            if (each.add_on == callee.scope || (is_sibling && names_routine(each))) {
                found.push_back(&each);
            }
        }
    }
    return found;
}

} // namespace rungtime::ladder
