// How the compiler tells the logic that a test script adds from the project's own.
#pragma once

#include "ladder/model.hpp"

namespace rungtime::ladder {

// Whether a script wrote the routine, as logic of its own or as a stub. Such a routine sees the
// controller's tags and those of every program, even inside an Add-On Instruction.
inline bool is_from_script(const model::Routine& routine) { return routine.position.file != 0; }

// A program's routine of this name runs after its main routine. No project can use the name.
constexpr std::string_view appended_routine = "(script)";

} // namespace rungtime::ladder
