// Lays out one line of Structured Text.
#pragma once

#include "tools/workbench/draw/figure.hpp"

namespace rungtime::tools {

// The line, wrapped at `room`, with one area that has an operand for each tag and routine in it.
// Where power flow is shown, the tags' values follow the text. A tab becomes four spaces.
Figure text_line_figure(const ladder::Executable& executable, std::uint32_t rung, const Live& live,
                        int room);

} // namespace rungtime::tools
