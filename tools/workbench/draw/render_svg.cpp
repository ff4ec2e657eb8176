// Renders a drawing as SVG, with a fixed number of pixels for each cell of its grid.
#include "ladder/source/text.hpp"
#include "tools/workbench/draw/markup.hpp"
#include "tools/workbench/draw/render.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools {
namespace {

using Kind = Mark::Kind;

constexpr std::string_view ladder_style =
    "path,.box{fill:none;stroke:#424a53;stroke-width:1.4;stroke-linecap:square}.rail{stroke-width:"
    "3}"
    ".box{fill:#f6f8fa}.on{stroke:#1a7f37;stroke-width:3}.comment{fill:#656d76}.value{fill:#0550ae}"
    ".heading,.title{font-weight:bold}.symbol{text-anchor:middle;font-size:11px}";

// A <text> element centred vertically on `y`, or nothing if the text is blank.
std::string text_at(int x, int y, std::string_view css_class, const std::string& text) {
    return text.empty() || text == " "
               ? ""
               : fmt::format("<text x=\"{}\" y=\"{}\" class=\"{}\">{}</text>\n", x, y + 4,
                             css_class, escape_markup(ladder::printable(text)));
}

// The SVG elements for one mark.
std::string svg_of(const Mark& mark) {
    const int x = svg_margin + (mark.x * svg_cell_width);
    const int y = svg_margin + (mark.y * svg_cell_height) + (svg_cell_height / 2);
    const int width = mark.width * svg_cell_width;
    const int height = mark.height * svg_cell_height;
    const std::string_view power = mark.powered ? " on" : "";
    const auto path = [&](std::string_view css_class, const std::string& steps) {
        return fmt::format("<path class=\"{}{}\" d=\"{}\"/>\n", css_class, power, steps);
    };
    switch (mark.kind) {
    case Kind::wire: return path("wire", fmt::format("M{} {}l{} {}", x, y, width, height));
    case Kind::rail:
        return path("rail", fmt::format("M{} {}v{}", x, y - (svg_cell_height / 2),
                                        height + svg_cell_height));
    case Kind::box:
        return fmt::format(
            "<rect class=\"box{}\" x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" rx=\"3\"/>\n",
            power, x, y - 9, width, height + 3);
    case Kind::contact:
        return path("contact",
                    fmt::format("M{0} {1}v16M{2} {1}v16", x, y - 8, x + width) +
                        (mark.text == "/" ? fmt::format("M{} {}l8 -14", x + 4, y + 7) : "")) +
               text_at(x + (width / 2), y, "symbol", mark.text == "/" ? "" : mark.text);
    case Kind::coil:
        return path("coil", fmt::format("M{0} {1}q-8 8 0 16M{2} {1}q8 8 0 16", x + 4, y - 8,
                                        x + width - 4)) +
               text_at(x + (width / 2), y, "symbol", mark.text);
    default:
        constexpr auto css_classes = std::to_array<std::string_view>(
            {"label", "value", "comment", "heading", "title", "comment", "value"});
        return text_at(x - (svg_cell_width / 2), y + (mark.kind == Kind::title ? 2 : 0),
                       css_classes.at(static_cast<std::size_t>(mark.kind) -
                                      static_cast<std::size_t>(Kind::label)),
                       mark.text);
    }
}

} // namespace

std::string to_svg(const Drawing& drawing) {
    int columns = drawing.width;
    std::string shapes;
    std::string texts; // Written last, so that the filled boxes do not hide them.
    for (const Mark& mark : drawing.marks) {
        columns = std::max(columns, mark.x + mark.width + 1);
        (mark.kind < Kind::label ? shapes : texts) += svg_of(mark);
    }
    return open_svg((columns * svg_cell_width) + (2 * svg_margin),
                    (drawing.height * svg_cell_height) + (2 * svg_margin), ladder_style) +
           shapes + texts + "</svg>\n";
}

} // namespace rungtime::tools
