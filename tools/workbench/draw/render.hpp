// Turns a drawing into terminal text or SVG. Powered wires are thicker as well as green.
#pragma once

#include "tools/workbench/draw/layout.hpp"

namespace rungtime::tools {

struct TextStyle {
    bool ascii = false;  // Use no character outside ASCII.
    bool colour = false; // Use ANSI escape sequences for colour.
};

// One line of text for each row of the drawing.
std::string to_text(const Drawing& drawing, TextStyle style);

// The SVG's grid, in pixels: the size of a cell, and the space round the drawing.
constexpr int svg_cell_width = 8;
constexpr int svg_cell_height = 20;
constexpr int svg_margin = 12;

// A complete SVG document.
std::string to_svg(const Drawing& drawing);

} // namespace rungtime::tools
