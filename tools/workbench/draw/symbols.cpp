// Draws one instruction: a contact or coil under its operand, or a box that lists its operands.
// Descriptions stand above, and an alias has its target under it, as in Studio 5000.
#include "tools/workbench/draw/symbols.hpp"

#include "ladder/instructions/instruction_table.hpp"
#include "ladder/source/text.hpp"
#include "tools/workbench/draw/wrapping.hpp"

#include <algorithm>

namespace rungtime::tools {
namespace {

using Kind = Mark::Kind;

constexpr int description_columns = 20; // As in Studio 5000, for which their authors wrap them.
constexpr std::size_t most_description_lines = 12;

// A description gets `columns`, or more if it is long, but never more than `room`.
std::vector<std::string> description_lines(const ladder::OperandDescription& description,
                                           int columns, int room) {
    const int wanted =
        std::clamp(width_of(description.lines) / 5, description_columns, 2 * description_columns);
    std::vector<std::string> lines =
        wrap_comment(description.lines, std::min(std::max(columns, wanted), room));
    std::erase(lines, "");
    if (lines.size() > most_description_lines) {
        lines.resize(most_description_lines);
        lines.back() = "...";
    }
    return lines;
}

std::vector<std::string> alias_lines(const ladder::OperandDescription& description, int room) {
    return description.alias_for.empty()
               ? std::vector<std::string>()
               : cut_into_lines("<" + ladder::printable(description.alias_for) + ">", room);
}

int widest_of(const std::vector<std::string>& lines) {
    int width = 0;
    for (const std::string& line : lines) {
        width = std::max(width, width_of(line));
    }
    return width;
}

// Writes lines from row `y` down, each in the middle of the figure, and gives the row after them.
int add_centred(Figure& figure, Kind kind, const std::vector<std::string>& lines, int y) {
    for (const std::string& line : lines) {
        const std::string text(ladder::trim(line));
        figure.marks.push_back(
            {.kind = kind, .x = (figure.width + 1 - width_of(text)) / 2, .y = y++, .text = text});
    }
    return y;
}

// The inside of a box, which grows as rows are added. It has one area, for their operands.
class BoxRows {
  public:
    BoxRows(const std::vector<ShownOperand>& operands, int room) {
        for (const ShownOperand& each : operands) {
            const int name = width_of(each.name) + (each.name.empty() ? 0 : 1);
            name_width_ = std::max(name_width_, std::min(name, room / 2));
        }
        widest_ = std::max(room - name_width_ - 8, 4);
        figure.areas.resize(1);
    }

    // Writes "Name operand=value", with the alias's target and the description under it.
    void add_operand(const ShownOperand& operand) {
        const int top = figure.height;
        write(Kind::comment, 0, cut_into_lines(operand.name, std::max(name_width_ - 1, 1)).front());
        const std::vector<std::string> lines = cut_into_lines(operand.text, widest_);
        add_lines(Kind::label, lines);
        const std::string value =
            operand.value.empty() || operand.text.empty() ? operand.value : "=" + operand.value;
        int used = width_of(lines.back());
        if (used > 0 && used + width_of(value) > widest_) {
            used = 0;
        } else {
            --figure.height;
        }
        const std::string shown = cut_into_lines(value, widest_).front();
        write(Kind::value, name_width_ + used, shown);
        ++figure.height;
        add_area(operand, name_width_, top, std::max(widest_of(lines), used + width_of(shown)));
        add_lines(Kind::description, alias_lines(operand.description, widest_));
        if (!operand.is_main) {
            add_lines(Kind::description,
                      description_lines(operand.description, widest_of(lines), widest_));
        }
    }

    // Writes "EN=1 TT=1 DN=0".
    void add_status_bits(const std::vector<ShownOperand>& bits) {
        const int top = figure.height;
        for (int x = 0; const ShownOperand& bit : bits) {
            const std::string text = bit.text + "=" + bit.value.front();
            figure.height = top;
            write(Kind::status, x, text).powered = bit.value.starts_with('1');
            ++figure.height;
            add_area(bit, x, top, width_of(text));
            x += width_of(text) + 1;
        }
    }

    Figure figure{.height = 0};

  private:
    Mark& write(Kind kind, int x, const std::string& text) {
        figure.width = std::max(figure.width, x + width_of(text));
        return figure.marks.emplace_back(
            Mark{.kind = kind, .x = x, .y = figure.height, .text = text});
    }

    void add_lines(Kind kind, const std::vector<std::string>& lines) {
        for (const std::string& line : lines) {
            write(kind, name_width_, line);
            ++figure.height;
        }
    }

    void add_area(const ShownOperand& operand, int x, int top, int width) {
        figure.areas.front().operands.push_back(
            operand.area.placed(x, top, width, figure.height - top));
    }

    int name_width_ = 0;
    int widest_ = 0; // The room for an operand.
};

} // namespace

Symbols::Symbols(const ladder::Executable& executable, std::uint32_t rung, const Live& live)
    : executable_(executable), rung_(executable.rungs[rung]), live_(live),
      reader_(executable, *executable.routines[rung_.routine].scope, live),
      text_(rung_.source->text), next_site_(rung_.first_site) {}

Figure Symbols::figure(const ladder::Call& call, int room) {
    const std::uint32_t site = next_site_++;
    flow_ = rung_.compiled && live_.flow ? live_.flow(site) : Live::Flow{};
    current_ = rung_.compiled && live_.current_site == site;
    const ladder::Instruction* row = rung_.compiled ? executable_.sites[site].instruction
                                                    : ladder::find_instruction(call.name.of(text_));
    const bool is_symbol = row != nullptr && row->look <= ladder::Look::coil &&
                           call.operands.size() <= row->parameters.size();
    Figure result = is_symbol ? symbol(call, *row, room) : box(call, room);
    Area& area = result.areas.front();
    area.width = result.width;
    area.height = result.height;
    area.call = call.span;
    area.operand = call.operands.empty() ? ladder::Span{} : call.operands.front();
    result.wire(0, result.entry, result.lead_in, result.entry, flow_.in);
    result.wire(result.width - result.lead_out, result.entry, result.width, result.entry,
                flow_.out);
    result.exit = result.entry;
    result.powered_out = flow_.out;
    result.is_test = row != nullptr &&
                     (row->look == ladder::Look::contact || row->look == ladder::Look::test_box);
    return result;
}

// Draws a contact or a coil. A contact that no power reaches is lit if it would pass power.
Figure Symbols::symbol(const ladder::Call& call, const ladder::Instruction& row, int room) const {
    const std::vector<ShownOperand> operands = reader_.operands(call, text_);
    const ShownOperand operand = operands.empty() ? ShownOperand{} : operands.front();
    const bool shows_value = live_.flow && !operand.value.empty() &&
                             row.parameters.front().role <= ladder::Role::storage;
    const std::vector<std::string> label =
        cut_into_lines(operand.text + (shows_value ? "=" + operand.value : ""), room - 4);
    const std::vector<std::string> above =
        description_lines(operand.description, widest_of(label), room - 4);
    const std::vector<std::string> below = alias_lines(operand.description, room - 4);
    const std::string inside(row.mark);
    const int span = width_of(inside) + 1;

    Figure result{
        .width = std::max({widest_of(label), widest_of(above), widest_of(below), span + 1}) + 3,
        .areas = std::vector<Area>(1)};
    const int label_top = add_centred(result, Kind::description, above, 0);
    result.entry = add_centred(result, Kind::description, below,
                               add_centred(result, Kind::label, label, label_top));
    result.height = result.entry + 1;
    if (!operands.empty()) {
        result.areas.front().operands = {
            operand.area.placed((result.width + 1 - widest_of(label)) / 2, label_top,
                                widest_of(label), static_cast<int>(label.size()))};
    }
    result.lead_in = (result.width - span) / 2;
    result.lead_out = result.width - result.lead_in - span;
    const bool would_pass = shows_value && row.effect == ladder::Effect::examines_bit &&
                            operand.value.starts_with(row.id == ladder::Mnemonic::xic ? '1' : '0');
    result.marks.push_back({.kind = row.look == ladder::Look::contact ? Kind::contact : Kind::coil,
                            .x = result.lead_in,
                            .y = result.entry,
                            .width = span,
                            .powered = flow_.in ? flow_.out : would_pass,
                            .current = current_,
                            .text = inside});
    return result;
}

Figure Symbols::box(const ladder::Call& call, int room) const {
    constexpr int lead = 2;           // The wire at each side.
    constexpr int padding = lead + 2; // From the figure's left to the text.
    const std::vector<ShownOperand> operands = reader_.operands(call, text_);
    BoxRows rows(operands, room);
    for (const ShownOperand& each : operands) {
        rows.add_operand(each);
    }
    rows.add_status_bits(reader_.status_bits(call, text_));
    const std::string title(call.name.of(text_));
    const int inner = std::max(width_of(title) + 2, rows.figure.width);
    const auto main = std::ranges::find_if(operands, &ShownOperand::is_main);
    const std::vector<std::string> above =
        description_lines(main == operands.end() ? ladder::OperandDescription{} : main->description,
                          inner + 2, room - 4);

    Figure result{.width = std::max(inner + 3 + (2 * lead), widest_of(above) + 3),
                  .lead_in = lead,
                  .lead_out = lead};
    const int top = add_centred(result, Kind::description, above, 0);
    result.entry = top + 1;
    result.height = top + std::max(rows.figure.height, 1) + 2;
    result.marks.push_back({.kind = Kind::box,
                            .x = lead,
                            .y = top,
                            .width = result.width - (2 * lead),
                            .height = result.height - top - 1,
                            .powered = flow_.out,
                            .current = current_});
    result.marks.push_back({.kind = Kind::title,
                            .x = padding,
                            .y = top,
                            .powered = flow_.out,
                            .current = current_,
                            .text = title});
    result.place(std::move(rows.figure), padding, top + 1);
    // The area is the whole figure's, and its operands are placed within that.
    Area& area = result.areas.front();
    for (OperandArea& operand : area.operands) {
        operand.x += area.x;
        operand.y += area.y;
    }
    area.x = area.y = 0;
    return result;
}

} // namespace rungtime::tools
