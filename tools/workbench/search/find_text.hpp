// Searches a project's logic, comments and descriptions. Letter case is ignored, and any run of
// blanks and line ends counts as one space.
#pragma once

#include "tools/workbench/search/logic_place.hpp"

#include <vector>

namespace rungtime::tools {

struct TextMatch {
    // What holds the text: "logic", "comment", "tag", "routine", "Add-On Instruction", "program",
    // "task" or "data type".
    std::string_view kind;
    LogicPlace place; // Of logic, a comment or a routine.
    std::string name; // Of anything else. `find_uses` takes that of a tag or an Add-On Instruction.
    std::string text; // The logic, comment or description, on one line.
    ladder::Span match; // In `text`. It is empty if only the name matches.
};

struct FoundText {
    std::vector<TextMatch> matches; // Those of names first, and otherwise in the project's order.
    std::vector<std::string> notes; // Sentences that say where there may be more.
    std::string problem;            // Set if nothing matches.
};

// With `in_names`, the names of tags, routines and the like are searched too.
FoundText find_text(const ladder::Executable& executable, std::string_view wanted,
                    bool in_names = false);

} // namespace rungtime::tools
