// Picks the calls and the tags out of logic that the parsers reject, so that a rung with a mistake
// still counts as using them.
#pragma once

#include "ladder/syntax/call.hpp"
#include "ladder/syntax/expression.hpp"

#include <vector>

namespace rungtime::ladder {

// A reference that stands outside any call.
struct LooseReference {
    Expression reference;
    bool is_assigned = false; // ":=" follows it.
};

struct LooseText {
    std::vector<Call> calls;
    std::vector<LooseReference> references;
};

// Reads `span` of `text`, and steps over whatever makes no sense. A name before a bracket starts a
// call only if `finds_calls`, and in Structured Text only at the start of a statement.
LooseText read_loosely(std::string_view text, Span span, Dialect dialect, bool finds_calls);

} // namespace rungtime::ladder
