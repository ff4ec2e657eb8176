// Names places in logic, and quotes from them, in the same way for `find` and for `why`.
#pragma once

#include "ladder/bytecode/executable.hpp"

#include <optional>
#include <string>

namespace rungtime::tools {

// A rung or a line, as people name it.
struct LogicPlace {
    std::string routine;               // "Program/Routine", or a program if there is no rung.
    std::optional<std::uint32_t> rung; // Its number.
    bool is_line = false;              // Of Structured Text.
    std::string instance;              // In an Add-On Instruction, the tag that it runs for.

    // "Valve/Logic, rung 2 of Inlet"
    [[nodiscard]] std::string text() const;
};

// The place of the rung at that index in Executable::rungs.
LogicPlace place_of_rung(const ladder::Executable& executable, std::uint32_t rung);

// The start of some logic, on one line. It ends in "..." if that is not all of it.
std::string quote_logic(std::string_view source);

} // namespace rungtime::tools
