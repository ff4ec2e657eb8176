// Lays ladder out on a grid of character cells. The terminal and SVG both draw from this.
#pragma once

#include "ladder/bytecode/executable.hpp"

#include <functional>
#include <string>
#include <vector>

namespace rungtime::tools {

// One element of a drawing. Positions and sizes count cells from the top left. The page receives a
// Kind as its number, so their order is fixed.
struct Mark {
    enum class Kind : std::uint8_t {
        wire,    // From the middle of cell (x, y), across `width` cells or down `height`.
        rail,    // A power rail: the vertical line at either side of a rung.
        box,     // Its corners are in the cells (x, y) and (x + width, y + height).
        contact, // Its ends are in the cells x and x + width, with `text` between them.
        coil,    // Placed like a contact.
        // The rest are text that starts in the cell (x, y).
        label,       // An operand, or a line of source.
        value,       // An operand's present value.
        comment,     // A rung's comment or number, a routine's description, or an operand's name.
        heading,     // A routine's name, or a notice about a rung.
        title,       // The instruction's name at the top of a box.
        description, // An operand's description, or an alias's target.
        status,      // A status bit with its value, as in "DN=1". It is powered if the bit is on.
    };
    Kind kind = Kind::wire;
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;
    bool powered = false;
    bool current = false; // The debugger runs this instruction next.
    std::string text;
};

// The cells that one operand or status bit takes, counted from the top left of its Area.
struct OperandArea {
    enum class Kind : std::uint8_t {
        tag,
        preset, // A timer's or counter's preset, or a control's length.
        literal,
        expression,
        word,  // The name of a routine, a label or a choice, or text that does not parse.
        blank, // The `?` of an operand that has not been given yet.
    };
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;
    Kind kind = Kind::tag;
    int index =
        -1; // Among the instruction's operands. -1 for a status bit, and in Structured Text.
    std::string text;
    std::vector<std::string> tags; // The tag that it stands for, if any, and then those inside it.
    std::string opens; // The full name of the routine that it makes the instruction call.

    [[nodiscard]] OperandArea placed(int left, int top, int across, int down) const {
        return {left, top, across, down, kind, index, text, tags, opens};
    }
};

// Leads to a place in a rung. It has an element's index in the rung, and then, while that element
// is a branch, the index of a leg and of an element in that leg.
using RungPath = std::vector<int>;

// The cells that one instruction, or one line of Structured Text, takes.
struct Area {
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;
    ladder::Span call;    // Where the instruction is in the rung's text.
    ladder::Span operand; // Where its first operand is. Empty if it has none.
    RungPath path;
    std::vector<OperandArea> operands;
};

// A part of a rung's wiring that an editor can point at.
struct Handle {
    enum class Kind : std::uint8_t {
        gap,    // The wire before the element at `path`, or at the end of its series. It has no
                // height.
        branch, // All of a branch, from one of its vertical wires to the other.
    };
    Kind kind = Kind::gap;
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;
    RungPath path;
};

// Set `width` before drawing into it. `height` grows with each rung.
struct Drawing {
    int width = 0;
    int height = 0;
    std::vector<Mark> marks;
    std::vector<Area> areas;
    std::vector<Handle> handles;
};

// The state of a running program, to show in a drawing. Either function may be empty, and a default
// Live draws the logic alone.
struct Live {
    // Whether power reaches an instruction, and whether power leaves it.
    struct Flow {
        bool in = false;
        bool out = false;
    };
    // The value of an operand as text, or an empty string if it has none to show.
    std::function<std::string(std::string_view operand, const ladder::Scope& scope)> value;
    std::function<Flow(std::uint32_t site)> flow; // By index in Executable::sites.
    std::optional<std::uint32_t> current_site;    // The instruction that the debugger runs next.
};

// Each appends to the bottom of the drawing, and wraps what is wider than it. `routine` and `rung`
// are indexes in the executable. A rung that does not parse is shown as its text.
void draw_routine(Drawing& drawing, const ladder::Executable& executable, std::uint32_t routine,
                  const Live& live);
void draw_rung(Drawing& drawing, const ladder::Executable& executable, std::uint32_t rung,
               const Live& live);

// The least Drawing::width that callers may ask for, in cells.
constexpr int min_drawing_width = 40;

} // namespace rungtime::tools
