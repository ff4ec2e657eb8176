// The instructions and statements of a routine as they are written, with the tags that each names.
// Bytecode has only addresses, so this is what gives its accesses their names. It also covers what
// has no bytecode: rungs that cannot run, and those with mistakes.
#pragma once

#include "ladder/analysis/footprint.hpp"
#include "ladder/bytecode/executable.hpp"

#include <memory>

namespace rungtime::ladder {

// A tag, or a part of one, where an instruction names it.
struct Mention {
    Span span;
    std::string_view tag;   // The name that it starts with.
    std::uint32_t rung = 0; // Indexes Executable::rungs. A statement may have several lines.
    AccessKind kind = AccessKind::read;
    bool is_guess = false; // The instruction is unknown, so it may as well only read.
    // Which operand of a call it is. None inside an expression or a subscript.
    std::optional<std::size_t> operand;
    std::optional<Footprint> bits;  // None if there is no such tag.
    const Tag* parameter = nullptr; // The Add-On Instruction's, if it is the argument for one.

    [[nodiscard]] bool writes() const { return kind != AccessKind::read; }
};

// An instruction, an assignment, or the head of an IF, a CASE or a loop.
struct WrittenInstruction {
    std::string_view text; // What spans refer to: the rung, or all lines of Structured Text.
    Span span;
    std::string_view name; // As written, such as "XIC", ":=" or "IF".
    std::vector<Span> operands;
    std::vector<Mention> mentions;
    std::optional<std::uint32_t> rung; // Where it starts. A connection of parameters has none.
    const Instruction* row = nullptr;
    const Scope* add_on = nullptr; // The Add-On Instruction that it calls.
    // For each operand, that instruction's parameter, after a null for the instance. Empty if the
    // call has the wrong number of operands.
    std::vector<const Tag*> parameters;
    std::vector<std::uint32_t> sites; // None if it was left out. A CASE has one for each arm.

    [[nodiscard]] std::string_view source() const { return span.of(text); }
    [[nodiscard]] bool runs() const { return !sites.empty() || !rung; }
    [[nodiscard]] bool is_assignment() const { return name == ":="; }
};

struct WrittenRoutine {
    std::vector<WrittenInstruction> instructions;
    std::unique_ptr<const std::string> joined_lines; // Of Structured Text.
};

// Reads the routine at that index. The executable must outlive the result.
WrittenRoutine read_routine(const Executable& executable, std::uint32_t routine);

} // namespace rungtime::ladder
