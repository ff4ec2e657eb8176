// Finds the tags and calls in a line of Structured Text, and places its characters and their
// values.
#include "tools/workbench/draw/text_line.hpp"

#include "ladder/source/text.hpp"
#include "ladder/syntax/expression.hpp"
#include "tools/workbench/draw/operands.hpp"
#include "tools/workbench/draw/wrapping.hpp"

#include <algorithm>

namespace rungtime::tools {
namespace {

// A tag or a routine that the line names.
struct NameInLine {
    ladder::Span span;
    OperandArea area;
};

// Where the line's names start, leaving out members. It stops at a comment or a string that the
// line does not close.
std::vector<ladder::Token> names_in(std::string_view text) {
    std::vector<ladder::Token> names;
    try {
        ladder::Lexer lexer(text, ladder::whole(text), ladder::Dialect::structured_text);
        for (bool after_dot = false; !lexer.at_end(); lexer.next()) {
            if (lexer.peek().kind == ladder::Token::Kind::name && !after_dot) {
                names.push_back(lexer.peek());
            }
            after_dot = lexer.at(".");
        }
    } catch (const ladder::SourceError&) { // NOLINT(bugprone-empty-catch)
        // The names before it are kept.
    }
    return names;
}

// The name with its members and subscripts.
ladder::Span whole_reference(std::string_view text, ladder::Span name) {
    try {
        ladder::Lexer lexer(text, {name.begin, ladder::whole(text).end},
                            ladder::Dialect::structured_text);
        return ladder::parse_reference(lexer).span;
    } catch (const ladder::SourceError&) {
        return name;
    }
}

std::vector<NameInLine> tags_and_routines_in(std::string_view text, const ladder::Scope& scope,
                                             const ladder::Scope& controller,
                                             const OperandReader& reader) {
    std::vector<NameInLine> found;
    ladder::Token before;
    for (const ladder::Token& name : names_in(text)) {
        const bool is_first_operand =
            ladder::trim(ladder::Span{before.span.end, name.span.begin}.of(text)) == "(";
        OperandArea area{.kind = OperandArea::Kind::word,
                         .opens =
                             is_first_operand ? reader.routine_called(before.text, name.text) : ""};
        const bool is_routine = !area.opens.empty() && area.opens.starts_with(scope.name + "/");
        const bool is_tag =
            !is_routine &&
            (scope.find(name.text) != nullptr ||
             (scope.kind != ladder::Scope::Kind::add_on && controller.find(name.text) != nullptr));
        const ladder::Span span = is_tag ? whole_reference(text, name.span) : name.span;
        area.text = span.of(text);
        if (is_tag) {
            area.kind = OperandArea::Kind::tag;
            area.tags = {area.text};
        }
        if (is_tag || is_routine) {
            found.push_back({span, std::move(area)});
        }
        before = name;
    }
    return found;
}

struct CellPosition {
    int x = 0;
    int y = 0;
};

// Writes the text as one label for each row. Gives the cell of each byte, and of the text's end.
std::vector<CellPosition> write_text(Figure& figure, std::string_view text, int room,
                                     bool current) {
    std::vector<CellPosition> cells;
    CellPosition at;
    figure.marks.push_back({.kind = Mark::Kind::label, .current = current});
    for (std::string_view rest = text; !rest.empty();) {
        std::string character;
        ladder::append_character(character, ladder::take_character(rest));
        character = character == "\t" ? "    " : character;
        if (at.x + width_of(character) > room) {
            at = {0, at.y + 1};
            figure.marks.push_back({.kind = Mark::Kind::label, .y = at.y, .current = current});
        }
        cells.resize(text.size() - rest.size(), at);
        figure.marks.back().text += character;
        at.x += width_of(character);
    }
    cells.push_back(at);
    return cells;
}

} // namespace

Figure text_line_figure(const ladder::Executable& executable, std::uint32_t rung, const Live& live,
                        int room) {
    const ladder::RungInfo& info = executable.rungs[rung];
    const std::string_view text = info.source->text;
    const ladder::Scope& scope = *executable.routines[info.routine].scope;
    const OperandReader reader(executable, scope, live);
    Figure figure{.width = room};
    const std::vector<CellPosition> cells = write_text(
        figure, text, room, live.current_site && executable.sites[*live.current_site].rung == rung);

    Area area{.width = room, .call = ladder::whole(text)};
    CellPosition next{cells.back().x + 3, cells.back().y};
    for (const NameInLine& name :
         tags_and_routines_in(text, scope, executable.symbols.controller, reader)) {
        const bool is_repeat =
            std::ranges::count(area.operands, name.area.text, &OperandArea::text) > 0;
        const CellPosition first = cells[name.span.begin];
        const CellPosition last = cells[name.span.end];
        area.operands.push_back(
            name.area.placed(first.x, first.y, (last.y == first.y ? last.x : room) - first.x, 1));
        const std::string value = live.flow && !is_repeat && !name.area.tags.empty()
                                      ? reader.value_of(name.area.text)
                                      : "";
        if (!value.empty()) {
            const std::string shown =
                cut_into_lines(name.area.text + "=" + value, room - 4).front();
            next = next.x + width_of(shown) > room ? CellPosition{4, next.y + 1} : next;
            figure.marks.push_back(
                {.kind = Mark::Kind::value, .x = next.x, .y = next.y, .text = shown});
            next.x += width_of(shown) + 2;
        }
    }
    area.height = figure.height = next.y + 1;
    figure.areas.push_back(std::move(area));
    return figure;
}

} // namespace rungtime::tools
