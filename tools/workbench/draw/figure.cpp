// Moves and joins figures.
#include "tools/workbench/draw/figure.hpp"

#include <algorithm>
#include <iterator>

namespace rungtime::tools {

void Figure::wire(int x1, int y1, int x2, int y2, bool powered) {
    if (x2 > x1 || y2 > y1) {
        marks.push_back(
            {.x = x1, .y = y1, .width = x2 - x1, .height = y2 - y1, .powered = powered});
    }
}

void Figure::shift(int x, int y) {
    const auto shift_all = [&](auto& parts) {
        for (auto& part : parts) {
            part.x += x;
            part.y += y;
        }
    };
    shift_all(marks);
    shift_all(areas);
    shift_all(handles);
}

void Figure::place(Figure other, int x, int y) {
    other.shift(x, y);
    std::ranges::move(other.marks, std::back_inserter(marks));
    std::ranges::move(other.areas, std::back_inserter(areas));
    std::ranges::move(other.handles, std::back_inserter(handles));
}

} // namespace rungtime::tools
