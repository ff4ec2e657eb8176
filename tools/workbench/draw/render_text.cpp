// Renders a drawing as terminal text, with box-drawing characters or plain ASCII.
#include "ladder/source/text.hpp"
#include "tools/workbench/draw/render.hpp"

#include <algorithm>

namespace rungtime::tools {
namespace {

using Kind = Mark::Kind;

// The directions in which lines leave a cell, as bits.
constexpr unsigned north = 1;
constexpr unsigned east = 2;
constexpr unsigned south = 4;
constexpr unsigned west = 8;

// The character for each combination of those bits.
constexpr std::u32string_view light_lines = U" │─└││┌├─┘─┴┐┤┬┼";
constexpr std::u32string_view heavy_lines = U" ┃━┗┃┃┏┣━┛━┻┓┫┳╋";
constexpr std::u32string_view ascii_lines = U" |-+||++-+-+++++";
constexpr std::u32string_view ascii_powered_lines = U" |=+||++=+=+++++";

constexpr char32_t covered = 0xFFFF; // The right half of a wide character.

struct Cell {
    char32_t character = 0; // 0 if the cell shows its lines.
    std::uint8_t lines = 0; // Direction bits.
    bool powered = false;
    bool current = false;
    Kind kind = Kind::wire;
};

// A grid of cells. Lines that meet in a cell join, and text replaces what was there.
class Canvas {
  public:
    Canvas(const Drawing& drawing, TextStyle style)
        : style_(style), rows_(static_cast<std::size_t>(drawing.height)) {
        for (const Mark& mark : drawing.marks) {
            draw(mark);
        }
    }

    [[nodiscard]] std::string text() const {
        std::string result;
        for (const std::vector<Cell>& row : rows_) {
            std::string_view attributes;
            for (const Cell& cell : row) {
                if (const std::string_view wanted = style_.colour ? attributes_of(cell) : "";
                    wanted != attributes) {
                    result.append("\x1b[0").append(attributes = wanted).append("m");
                }
                if (cell.character != covered) {
                    ladder::append_character(result, glyph(cell));
                }
            }
            result += attributes.empty() ? "\n" : "\x1b[0m\n";
        }
        return result;
    }

  private:
    // The cell's ANSI attributes, to follow the reset in "ESC [ 0 ... m".
    static std::string_view attributes_of(const Cell& cell) {
        if (cell.current) {
            return ";1;7";
        }
        if (cell.powered) {
            return ";1;32";
        }
        switch (cell.kind) {
        case Kind::comment:
        case Kind::description: return ";2";
        case Kind::status:
        case Kind::value: return ";36";
        case Kind::heading:
        case Kind::title: return ";1";
        default: return "";
        }
    }

    [[nodiscard]] char32_t glyph(const Cell& cell) const {
        if (cell.character != 0) {
            return cell.character;
        }
        if (style_.ascii) {
            return (cell.powered ? ascii_powered_lines : ascii_lines)[cell.lines];
        }
        return (cell.powered ? heavy_lines : light_lines)[cell.lines];
    }

    // Widens the row if it does not reach that far.
    Cell& at(int x, int y) {
        std::vector<Cell>& row = rows_.at(static_cast<std::size_t>(y));
        row.resize(std::max(row.size(), static_cast<std::size_t>(x) + 1));
        return row[static_cast<std::size_t>(x)];
    }

    // Draws a horizontal line if `width` is positive, and otherwise a vertical one.
    void line(int x, int y, int width, int height, bool powered) {
        const int length = width + height;
        for (int i = 0; i <= length; ++i) {
            Cell& cell = width > 0 ? at(x + i, y) : at(x, y + i);
            const unsigned backward = width > 0 ? west : north;
            const unsigned forward = width > 0 ? east : south;
            cell.lines = static_cast<std::uint8_t>(cell.lines | (i > 0 ? backward : 0) |
                                                   (i < length || length == 0 ? forward : 0));
            cell.powered = cell.powered || powered;
        }
    }

    void write(const Mark& mark, int x, std::string_view text) {
        const std::string safe = ladder::printable(text);
        for (std::string_view rest = safe; !rest.empty();) {
            const std::string_view before = rest;
            const char32_t c = ladder::take_character(rest);
            const std::size_t width =
                ladder::display_width(before.substr(0, before.size() - rest.size()));
            for (std::size_t i = 0; i < width; ++i) {
                const char32_t shown = i == 0 ? c : covered;
                at(x++, mark.y) = {style_.ascii && c > '~' ? U'?' : shown, 0, mark.powered,
                                   mark.current, mark.kind};
            }
        }
    }

    void draw(const Mark& mark) {
        if (mark.kind == Kind::wire || mark.kind == Kind::rail) {
            line(mark.x, mark.y, mark.width, mark.height, mark.powered);
        } else if (mark.kind == Kind::box) {
            line(mark.x, mark.y, mark.width, 0, mark.powered);
            line(mark.x, mark.y + mark.height, mark.width, 0, mark.powered);
            line(mark.x, mark.y, 0, mark.height, mark.powered);
            line(mark.x + mark.width, mark.y, 0, mark.height, mark.powered);
        } else if (mark.kind == Kind::coil) {
            write(mark, mark.x, "(" + mark.text + ")");
        } else if (mark.kind == Kind::contact) {
            const std::string boxed = mark.powered ? "┫" + mark.text + "┣" : "┤" + mark.text + "├";
            write(mark, mark.x, style_.ascii ? "]" + mark.text + "[" : boxed);
        } else {
            write(mark, mark.x, mark.text);
        }
        // An arrow points at the next instruction, so that it can be found without colour too.
        if (mark.current && mark.kind != Kind::box && mark.x > 0) {
            write(mark, mark.x - 1, ">");
        }
    }

    TextStyle style_;
    std::vector<std::vector<Cell>> rows_;
};

} // namespace

std::string to_text(const Drawing& drawing, TextStyle style) {
    return Canvas(drawing, style).text();
}

} // namespace rungtime::tools
