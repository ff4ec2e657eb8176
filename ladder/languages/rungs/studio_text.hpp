// Reads a rung as it is typed in Studio 5000's editor, with blanks in place of brackets and commas.
#pragma once

#include "ladder/model.hpp"

#include <string>
#include <string_view>

namespace rungtime::ladder {

// Turns `BST XIC Start NXB XIC Motor BND OTE Motor` into `[XIC(Start),XIC(Motor)]OTE(Motor);`, the
// neutral text that L5X holds. An operand with blanks goes in brackets or double quotes, and a
// missing one becomes `?`. The project tells instructions from tags and routines.
//
// Text that is neutral already, or that starts with no instruction, is returned as it is.
std::string to_neutral_text(std::string_view text, const model::Project& project);

} // namespace rungtime::ladder
