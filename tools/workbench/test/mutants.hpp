// Lists the small mistakes that mutation testing makes in a routine.
#pragma once

#include "ladder/bytecode/executable.hpp"

namespace rungtime::tools {

// One deliberate mistake in one instruction or statement.
struct Mutant {
    // The new text of one rung, or of one line of Structured Text.
    struct Edit {
        ladder::Position position; // With the file, this finds the rung in any test's project.
        std::string text;
    };

    std::string file;
    std::uint32_t line = 0; // Of the instruction or statement.
    std::string rung_name;
    std::string change;      // In words: "XIC(A) changed to XIO(A)".
    std::vector<Edit> edits; // Several if a statement runs over several lines.
    bool survived = false;   // Every test passed in spite of it.
};

// These take a routine's index, and give its mutants in the order of its text. Logic that was left
// out has none. A mutant of Structured Text may fail to compile, since types are not considered.
std::vector<Mutant> ladder_mutants(const ladder::Executable& executable, std::uint32_t routine);
std::vector<Mutant> text_mutants(const ladder::Executable& executable, std::uint32_t routine);

inline std::vector<Mutant> mutants_of(const ladder::Executable& executable, std::uint32_t routine) {
    return executable.routines[routine].is_text() ? text_mutants(executable, routine)
                                                  : ladder_mutants(executable, routine);
}

// The text with the span replaced.
inline std::string with_span_replaced(std::string_view text, ladder::Span span,
                                      std::string_view by) {
    return std::string(text).replace(span.begin, span.end - span.begin, by);
}

} // namespace rungtime::tools
