// A laid-out part of a rung, from which larger ones are put together.
#pragma once

#include "tools/workbench/draw/layout.hpp"

namespace rungtime::tools {

// Positions count cells from its own top left. Power enters at (0, entry) and leaves at
// (width, exit).
struct Figure {
    int width = 0;
    int height = 1;
    int entry = 0;
    int exit = 0;
    int lead_in = 0; // How much bare wire it has at its left, and at its right.
    int lead_out = 0;
    bool powered_out = false;
    bool is_test = false; // It ends in a contact or a comparison, and not in an output.
    std::vector<Mark> marks;
    std::vector<Area> areas;
    std::vector<Handle> handles;

    // Adds a wire that runs right or down. One of no length is left out.
    void wire(int x1, int y1, int x2, int y2, bool powered);
    // Moves all that is in it. Its size, entry and exit are unchanged.
    void shift(int x, int y);
    // Takes in all that is in `other`, with its top left at (x, y). The size is unchanged.
    void place(Figure other, int x, int y);
};

} // namespace rungtime::tools
