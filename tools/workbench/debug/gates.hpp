// Finds, from the bytecode, what can keep an instruction from being scanned at all.
#pragma once

#include "ladder/analysis/cross_reference.hpp"

namespace rungtime::tools {

// An instruction, or the head of a statement, that decides whether another one is reached.
struct Gate {
    enum class Kind : std::uint8_t {
        condition, // Of an IF, an ELSIF or an arm of a CASE.
        loop,      // Of a FOR or a WHILE.
        call,      // JSR, FOR or an Add-On Instruction, on the way to the routine.
        jump,      // JMP, RET, TND, BRK or EXIT, earlier in the routine.
    };
    Kind kind = Kind::condition;
    std::uint32_t site = 0;
    bool opens_if = true;  // The outcome, or the rung condition, with which the other is reached.
    std::size_t calls = 0; // How many calls of Add-On Instructions it lies in.
};

// The conditions and loops of Structured Text around the site, outermost first. Those of the arms
// before its own are among them.
std::vector<Gate> conditions_around(const ladder::Executable& executable, std::uint32_t site);

// The site of the last MCR above the site's rung, in its routine.
std::optional<std::uint32_t> mcr_above(const ladder::Executable& executable, std::uint32_t site);

struct Gates {
    std::vector<Gate> all;                                         // The nearest first.
    std::vector<const ladder::WrittenInstruction*> left_out_calls; // They would lead there too.
};

// All gates of a use that runs, out to its program's main routine.
Gates gates_of(const ladder::CrossReference& index, const ladder::Use& use);

} // namespace rungtime::tools
