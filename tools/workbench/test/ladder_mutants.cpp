// The mutants of ladder: a similar instruction, a missing contact, or another preset or limit.
#include "tools/workbench/test/mutants.hpp"

#include "ladder/instructions/instruction_table.hpp"
#include "ladder/languages/rungs/parser.hpp"
#include "ladder/syntax/literal.hpp"
#include "ladder/types/structures/counter.hpp"
#include "ladder/types/structures/timer.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools {
namespace {

using ladder::Mnemonic;
using ladder::Span;

// An instruction, and one that someone might write in its place by mistake.
struct Swap {
    Mnemonic from;
    Mnemonic to;
};

constexpr auto swaps = std::to_array<Swap>({
    {Mnemonic::xic, Mnemonic::xio},
    {Mnemonic::xio, Mnemonic::xic},
    {Mnemonic::ote, Mnemonic::otl},
    {Mnemonic::otl, Mnemonic::ote},
    {Mnemonic::otl, Mnemonic::otu},
    {Mnemonic::otu, Mnemonic::otl},
    {Mnemonic::equ, Mnemonic::neq},
    {Mnemonic::neq, Mnemonic::equ},
    {Mnemonic::les, Mnemonic::leq},
    {Mnemonic::leq, Mnemonic::les},
    {Mnemonic::grt, Mnemonic::geq},
    {Mnemonic::geq, Mnemonic::grt},
    {Mnemonic::add, Mnemonic::sub},
    {Mnemonic::sub, Mnemonic::add},
    {Mnemonic::mul, Mnemonic::div},
    {Mnemonic::div, Mnemonic::mul},
    {Mnemonic::ton, Mnemonic::rto},
    {Mnemonic::ctu, Mnemonic::ctd},
});

// Timer and counter instructions take the structure, the preset and the accumulated value.
constexpr std::size_t preset_operand = 1;
constexpr ladder::Address preset_offset = ladder::offset_of(&ladder::structures::Timer::pre);
static_assert(preset_offset == ladder::offset_of(&ladder::structures::Counter::pre));

// The preset that a timer or counter starts with, or 0 if it is only known at run time.
std::int32_t preset_of(const ladder::Executable& executable, const ladder::Site& site,
                       std::string_view written) {
    if (const auto literal = ladder::parse_number(written); literal && literal->integer != 0) {
        return static_cast<std::int32_t>(literal->integer);
    }
    const ladder::Operand& structure =
        executable.code.operands[executable.code.ops[site.end - 1].first];
    return structure.base != 0 ? 0
                               : ladder::load<std::int32_t>(
                                     &executable.memory[(structure.address + preset_offset) / 8]);
}

// The mutated texts of one instruction: a similar instruction, a larger preset, or a limit that is
// off by one. An empty text removes the instruction.
std::vector<std::string> variants_of(const ladder::Executable& executable, const ladder::Site& site,
                                     const ladder::Call& call, std::string_view rung) {
    const ladder::Instruction& row = *site.instruction;
    const std::string_view original = call.span.of(rung);
    const auto with = [&](Span part, std::string_view by) {
        return with_span_replaced(original,
                                  {part.begin - call.span.begin, part.end - call.span.begin}, by);
    };
    std::vector<std::string> variants;
    for (const auto& [from, to] : swaps) {
        if (from == row.id) {
            variants.push_back(with(call.name, ladder::instruction_of(to).mnemonic));
        }
    }
    if ((row.look == ladder::Look::contact || row.look == ladder::Look::test_box) &&
        row.form != ladder::Form::lbl) {
        variants.emplace_back();
    }
    const bool is_timer = row.effect == ladder::Effect::times;
    const bool has_preset = is_timer || row.effect == ladder::Effect::counts;
    for (std::size_t i = 0; i < call.operands.size() && i < row.parameters.size(); ++i) {
        const auto literal = ladder::parse_number(call.operands[i].of(rung));
        if (has_preset && i == preset_operand) {
            const std::int64_t preset = preset_of(executable, site, call.operands[i].of(rung));
            const std::int64_t changed =
                preset + std::max<std::int64_t>(is_timer ? preset / 2 : 1, 1);
            if (preset > 0 && changed <= INT32_MAX) {
                variants.push_back(with(call.operands[i], std::to_string(changed)));
            }
        } else if (row.id == Mnemonic::lim && i != 1 && literal &&
                   literal->kind == ladder::Literal::Kind::decimal) {
            variants.push_back(with(call.operands[i], fmt::format("{}", literal->integer + 1)));
        }
    }
    return variants;
}

// Appends the mutants of the rung with that index.
void list_mutants(const ladder::Executable& executable, std::uint32_t index,
                  std::vector<Mutant>& mutants) {
    const ladder::RungInfo& rung = executable.rungs[index];
    const std::string_view text = rung.source->text;
    const ladder::Series series = ladder::parse_rung(text);
    std::uint32_t site = rung.first_site;
    for (const ladder::Call* call : ladder::calls_in(series)) {
        const ladder::Site& at = executable.sites[site++];
        if (at.instruction == nullptr) {
            continue;
        }
        for (const std::string& variant : variants_of(executable, at, *call, text)) {
            mutants.push_back(
                {.file = executable.project.files[rung.source->position.file],
                 .line = executable.position_of(ladder::TextPlace{index, call->span}).line,
                 .rung_name = executable.describe_rung(index),
                 .change = fmt::format("{} {}", call->span.of(text),
                                       variant.empty() ? "removed" : "changed to " + variant),
                 .edits = {
                     {rung.source->position, with_span_replaced(text, call->span, variant)}}});
        }
    }
}

} // namespace

std::vector<Mutant> ladder_mutants(const ladder::Executable& executable, std::uint32_t routine) {
    const ladder::RoutineInfo& info = executable.routines[routine];
    std::vector<Mutant> mutants;
    for (std::uint32_t i = 0; i < info.source->rungs().size(); ++i) {
        if (executable.rungs[info.first_rung + i].compiled) {
            list_mutants(executable, info.first_rung + i, mutants);
        }
    }
    return mutants;
}

} // namespace rungtime::tools
