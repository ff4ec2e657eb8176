// One difference between two projects.
#pragma once

#include "ladder/source/diagnostic.hpp"

namespace rungtime::tools::compare {

// What a change is a change of. Reports list these in this order, with a routine's rungs or
// statements after that routine.
enum class Subject : std::uint8_t {
    controller,
    task,
    module,
    data_type,
    add_on,
    parameter, // Of an Add-On Instruction, as is the next.
    local_tag,
    program,
    tag,
    connection,
    routine,
    rung,
    statement,
    comment, // In Structured Text.
};

// One setting or value that differs. A side that lacks it has nothing.
struct Detail {
    std::string name;
    std::optional<std::string> before;
    std::optional<std::string> after;
    bool is_comment = false;
};

// The subject as one of the two projects has it.
struct Excerpt {
    std::uint32_t line = 0; // In the file.
    std::string text;       // On one line: the logic, or the main settings of anything else.
    // The rest is for a rung, a statement or a comment.
    std::string routine;
    std::uint32_t number = 0;               // Of the rung or line, as the file gives it.
    std::uint32_t rung = 0;                 // Its index in Executable::rungs.
    std::vector<ladder::Span> marks;        // What differs in `text`.
    std::vector<ladder::Span> source_marks; // The same, in a rung's own text.
};

struct Change {
    enum class Kind : std::uint8_t { added, removed, moved, changed };
    Kind kind = Kind::changed;
    Subject subject = Subject::controller;
    std::string name; // For logic, its routine.
    std::optional<Excerpt> before;
    std::optional<Excerpt> after;
    std::vector<Detail> details;

    [[nodiscard]] bool is_logic() const { return subject >= Subject::rung; }
    // Whether it is a rung that changed only in its details, such as its comment.
    [[nodiscard]] bool keeps_logic() const;
};

std::string_view to_string(Change::Kind kind);
std::string_view to_string(Subject subject);

// Such as "tag Speed added", or "MainProgram/Main: rung 4 moved to rung 2".
std::string describe(const Change& change);

// A run of an excerpt's text that is all marked or all unmarked.
struct Run {
    std::string_view text;
    bool is_marked = false;
};
std::vector<Run> runs_of(const Excerpt& excerpt);

} // namespace rungtime::tools::compare
