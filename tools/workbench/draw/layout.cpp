// Arranges a rung's instructions in series and branches between the rails, and wraps long rungs.
#include "tools/workbench/draw/layout.hpp"

#include "tools/workbench/draw/symbols.hpp"
#include "tools/workbench/draw/text_line.hpp"
#include "tools/workbench/draw/wrapping.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

namespace rungtime::tools {
namespace {

using Kind = Mark::Kind;

constexpr int left_rail = 5;        // Its column. Rung numbers go to its left.
constexpr int narrowest_leg = 24;   // A deeply nested element still gets this many columns.
constexpr int narrowest_branch = 5; // The wire of an empty leg is long enough to click.

// Lays out one rung. A series that is too wide continues on a row below, so power may leave a
// figure lower than it entered. Each `room` is a width in cells.
class RungLayout {
  public:
    RungLayout(const ladder::Executable& executable, std::uint32_t rung, const Live& live)
        : symbols_(executable, rung, live) {}

    // Lays out elements from left to right. `powered` says whether power reaches the first. With
    // `to_rail`, the last is moved to the right rail, unless it is a test such as a contact.
    Figure series(const ladder::Series& elements, int room, bool powered, bool to_rail) {
        std::vector<Figure> rows;
        path_.push_back(0);
        start_row(rows, powered);
        for (const ladder::RungElement& element : elements) {
            powered = rows.back().powered_out;
            const int inner = std::max(room - 2, narrowest_leg);
            Figure next = element.legs.empty() ? instruction(element.call, inner)
                                               : branch(element, inner, powered);
            if (rows.back().width > 0 && rows.back().width + next.width > room - 2) {
                start_row(rows, powered);
            }
            Figure& row = rows.back();
            if (to_rail && &element == &elements.back() && !next.is_test) {
                extend(row, room - next.width - (rows.size() > 1 ? 2 : 0));
            }
            append(row, std::move(next));
        }
        path_.pop_back();
        return rows.size() == 1 ? std::move(rows.front()) : stack_rows(rows);
    }

    // Lengthens a series's outgoing wire, which is its last gap, until it is `width` wide.
    static void extend(Figure& figure, int width) {
        if (width > figure.width) {
            figure.wire(figure.width, figure.exit, width, figure.exit, figure.powered_out);
            figure.width = width;
            figure.handles.back().width = width - figure.handles.back().x;
        }
    }

  private:
    void start_row(std::vector<Figure>& rows, bool powered) const {
        rows.push_back({.powered_out = powered, .handles = {{.path = path_}}});
    }

    Figure instruction(const ladder::Call& call, int room) {
        Figure figure = symbols_.figure(call, room);
        figure.areas.front().path = path_;
        return figure;
    }

    // Adds `next` at the right of `row`, with its entry level with the row's exit, and a gap after
    // it. The row moves down if `next` needs more room above the wire.
    void append(Figure& row, Figure next) {
        const int shift_down = std::max(next.entry - row.exit, 0);
        row.shift(0, shift_down);
        row.entry += shift_down;
        row.handles.back().width += next.lead_in;
        const int left = row.width;
        const int top = row.exit + shift_down - next.entry;
        row.height = std::max(row.height + shift_down, top + next.height);
        row.width += next.width;
        row.exit = top + next.exit;
        row.lead_out = next.lead_out;
        row.powered_out = next.powered_out;
        row.is_test = next.is_test;
        row.place(std::move(next), left, top);
        ++path_.back();
        row.handles.push_back(
            {.x = row.width - row.lead_out, .y = row.exit, .width = row.lead_out, .path = path_});
    }

    // Stacks the rows of a wrapped series. A wire leads from the end of each row down, back to the
    // left, and into the start of the next.
    static Figure stack_rows(std::vector<Figure>& rows) {
        Figure result{.height = 0, .entry = rows.front().entry};
        for (std::size_t i = 0; i < rows.size(); ++i) {
            Figure& row = rows[i];
            const int left = i == 0 ? 0 : 2;
            const int top = result.height;
            if (i > 0) {
                result.wire(left, top - 1, left, top + row.entry, result.powered_out);
            }
            result.place(row, left, top);
            result.height += row.height;
            result.exit = top + row.exit;
            result.powered_out = row.powered_out;
            const int right = left + std::max(row.width, 3);
            if (i + 1 < rows.size()) {
                result.wire(left + row.width, result.exit, right, result.exit, row.powered_out);
                result.wire(right, result.exit, right, result.height, row.powered_out);
                result.wire(2, result.height, right, result.height, row.powered_out);
                ++result.height;
            }
            result.width = std::max(result.width, right + (i + 1 < rows.size() ? 1 : 0));
        }
        result.wire(2 + rows.back().width, result.exit, result.width, result.exit,
                    result.powered_out);
        return result;
    }

    // Stacks a branch's legs, and joins them with a vertical wire at each end.
    Figure branch(const ladder::RungElement& element, int room, bool powered) {
        std::vector<Figure> legs;
        int width = narrowest_branch;
        for (const ladder::Series& leg : element.legs) {
            path_.push_back(static_cast<int>(legs.size()));
            legs.push_back(series(leg, room - 4, powered, false));
            path_.pop_back();
            width = std::max(width, legs.back().width);
        }
        Figure result{.width = width + 4,
                      .height = 0,
                      .entry = legs.front().entry,
                      .exit = legs.front().exit,
                      .lead_in = 2,
                      .lead_out = 2,
                      .is_test = true};
        for (Figure& leg : legs) {
            extend(leg, width);
            const int top = result.height;
            result.place(leg, 2, top);
            result.wire(2, result.entry, 2, top + leg.entry, powered);
            result.wire(width + 2, result.exit, width + 2, top + leg.exit, leg.powered_out);
            result.height += leg.height;
            result.powered_out = result.powered_out || leg.powered_out;
            result.is_test = result.is_test && leg.is_test;
        }
        result.wire(0, result.entry, 2, result.entry, powered);
        result.wire(width + 2, result.exit, width + 4, result.exit, result.powered_out);
        result.handles.push_back({Handle::Kind::branch, 2, 0, width, result.height, path_});
        return result;
    }

    Symbols symbols_;
    RungPath path_; // Of the element that is being laid out.
};

// Adds wrapped text from column `x`.
void add_paragraph(Drawing& drawing, Kind kind, int x, std::string_view text) {
    for (std::string& line : wrap_comment(text, drawing.width - x - 2)) {
        drawing.marks.push_back(
            {.kind = kind, .x = x, .y = drawing.height++, .text = std::move(line)});
    }
}

// Adds the figure at the bottom, from column `x`.
void add_figure(Drawing& drawing, Figure figure, int x) {
    figure.shift(x, drawing.height);
    std::ranges::move(figure.marks, std::back_inserter(drawing.marks));
    std::ranges::move(figure.areas, std::back_inserter(drawing.areas));
    std::ranges::move(figure.handles, std::back_inserter(drawing.handles));
    drawing.height += figure.height;
}

// Writes the rung's number to the left of the rail, in row `y`.
void add_number(Drawing& drawing, const ladder::model::Rung& rung, int y) {
    const std::string number = std::to_string(rung.number);
    drawing.marks.push_back({.kind = Kind::comment,
                             .x = std::max(left_rail - 1 - static_cast<int>(number.size()), 0),
                             .y = y,
                             .text = number});
}

} // namespace

void draw_rung(Drawing& drawing, const ladder::Executable& executable, std::uint32_t rung,
               const Live& live) {
    const ladder::RungInfo& info = executable.rungs[rung];
    if (executable.routines[info.routine].is_text()) {
        constexpr int left = left_rail + 2;
        add_number(drawing, *info.source, drawing.height);
        add_figure(drawing, text_line_figure(executable, rung, live, drawing.width - left), left);
        return;
    }
    const int top = drawing.height;
    const bool powered =
        live.flow && info.compiled &&
        (info.first_site >= executable.sites.size() ||
         executable.sites[info.first_site].rung != rung || live.flow(info.first_site).in);
    int right_rail = drawing.width - 1;
    add_paragraph(drawing, Kind::comment, left_rail + 2, info.source->comment);
    if (!info.compiled) {
        add_paragraph(drawing, Kind::heading, left_rail + 2,
                      info.source->active ? "This rung cannot run."
                                          : "This version of an edited rung does not run.");
    }
    try {
        Figure figure = RungLayout(executable, rung, live)
                            .series(ladder::parse_rung(info.source->text), right_rail - left_rail,
                                    powered, true);
        RungLayout::extend(figure, right_rail - left_rail);
        right_rail = left_rail + figure.width;
        // An empty row keeps the rung's comment apart from its operands' descriptions.
        const bool starts_with_description =
            std::ranges::any_of(figure.marks, [](const Mark& mark) {
                return mark.kind == Kind::description && mark.y == 0;
            });
        drawing.height += starts_with_description && drawing.height > top ? 1 : 0;
        add_number(drawing, *info.source, drawing.height + figure.entry);
        add_figure(drawing, std::move(figure), left_rail);
    } catch (const ladder::SourceError&) {
        add_number(drawing, *info.source, drawing.height);
        add_paragraph(drawing, Kind::label, left_rail + 2, info.source->text);
    }
    ++drawing.height;
    drawing.marks.push_back({.kind = Kind::rail,
                             .x = left_rail,
                             .y = top,
                             .height = drawing.height - top - 1,
                             .powered = static_cast<bool>(live.flow)});
    drawing.marks.push_back(
        {.kind = Kind::rail, .x = right_rail, .y = top, .height = drawing.height - top - 1});
}

void draw_routine(Drawing& drawing, const ladder::Executable& executable, std::uint32_t routine,
                  const Live& live) {
    const ladder::RoutineInfo& info = executable.routines[routine];
    drawing.height += drawing.height > 0 ? 1 : 0;
    add_paragraph(drawing, Kind::heading, 0, info.name);
    add_paragraph(drawing, Kind::comment, 0, info.source->description);
    if (!info.source->is_runnable()) {
        const auto* other = std::get_if<ladder::model::UnsupportedBody>(&info.source->body);
        add_paragraph(drawing, Kind::label, 0,
                      other == nullptr
                          ? "It is not in this export."
                          : fmt::format("It is {}, which cannot be drawn.", other->description));
    }
    for (std::uint32_t i = 0; i < info.source->rungs().size(); ++i) {
        draw_rung(drawing, executable, info.first_rung + i, live);
    }
}

} // namespace rungtime::tools
