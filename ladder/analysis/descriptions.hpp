// Finds what a project says about an operand: its description, and the tag that it is an alias for.
#pragma once

#include "ladder/bytecode/executable.hpp"

#include <string>
#include <string_view>

namespace rungtime::ladder {

// Each part is empty if the project has none.
struct OperandDescription {
    std::string text;      // On one line.
    std::string lines;     // The same, with its author's line ends.
    std::string alias_for; // The base tag's name for it, such as "Local:1:I.Data.3".
    std::string radix;     // Such as "Hex".
};

// Describes a tag or a part of one, written as in logic of `scope`. Anything else, such as a
// literal or an unknown tag, gets an empty answer.
//
// The text is the operand's own comment or description, on an alias or else on the tag behind it.
// Failing that it is the description of the nearest thing that holds the operand, followed by those
// that the data types give to the members in between. Studio 5000 calls this pass-through.
// What a description says to rungtime, such as [button], is left out.
OperandDescription describe_operand(const Executable& executable, const Scope& scope,
                                    std::string_view operand);

// The text with each run of blanks and line ends as one space, and none at its ends.
std::string on_one_line(std::string_view text);

} // namespace rungtime::ladder
