// Cuts rungs into instructions, and Structured Text into statements, whatever their layout.
#include "tools/workbench/compare/items.hpp"

#include "ladder/analysis/descriptions.hpp"
#include "ladder/instructions/instruction_table.hpp"
#include "ladder/languages/rungs/parser.hpp"
#include "ladder/languages/text/joined_lines.hpp"
#include "ladder/syntax/expression.hpp"
#include "tools/workbench/compare/words.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools::compare {
namespace {

using ladder::Dialect;
using ladder::Role;
using ladder::Span;

void add_piece(Item& item, const std::string& key, std::string_view shown, Span source = {}) {
    std::string& text = item.excerpt.text;
    const std::uint32_t begin = ladder::whole(text).end;
    text += shown;
    item.pieces.push_back({key, {begin, ladder::whole(text).end}, source});
    item.key.append(key).append("\n");
}

// Words that had anything between them get one blank.
void add_word(Item& item, const Word& word, std::string_view text) {
    if (!item.pieces.empty() && item.pieces.back().source.end != word.span.begin) {
        item.excerpt.text += ' ';
    }
    add_piece(item, word.key, ladder::trim(word.span.of(text)), word.span);
}

// An item with no pieces yet, which starts at `offset` in the text of the routine's rung or line.
Item item_at(const ladder::RoutineInfo& routine, std::uint32_t index, std::size_t offset) {
    const ladder::model::Rung& rung = routine.source->rungs()[index];
    const auto lines_above =
        std::ranges::count(std::string_view(rung.text).substr(0, offset), '\n');
    return {.excerpt = {.line = rung.position.line + static_cast<std::uint32_t>(lines_above),
                        .routine = routine.name,
                        .number = rung.number,
                        .rung = routine.first_rung + index},
            .comment = ladder::on_one_line(rung.comment),
            .runs = rung.active};
}

// Fills in the item for one rung.
class RungCutter {
  public:
    RungCutter(const Version& version, const ladder::Scope& scope, std::string_view text,
               Item& item)
        : version_(version), scope_(scope), text_(text), item_(item) {}

    void add_series(const ladder::Series& series) {
        for (const ladder::RungElement& element : series) {
            if (element.legs.empty()) {
                add_call(element.call);
                continue;
            }
            for (const ladder::Series& leg : element.legs) {
                const char* mark = &leg == element.legs.data() ? "[" : ",";
                add_piece(item_, mark, mark);
                add_series(leg);
            }
            add_piece(item_, "]", "]");
        }
    }

  private:
    // Version 36 renamed many instructions. An Add-On Instruction may have one of those names.
    [[nodiscard]] const ladder::Instruction* row_of(std::string_view name) const {
        const ladder::Type* type = version_.executable().symbols.types.find(name);
        return type != nullptr && type->origin == ladder::Type::Origin::add_on
                   ? nullptr
                   : ladder::find_instruction(name);
    }

    void add_call(const ladder::Call& call) {
        const std::string_view name = call.name.of(text_);
        const ladder::Instruction* row = row_of(name);
        std::string key = (row == nullptr ? ladder::upper(name) : std::string(row->mnemonic)) + "(";
        std::string shown = std::string(name) + "(";
        std::string_view structure;
        for (std::size_t i = 0; i < call.operands.size(); ++i) {
            const ladder::Parameter parameter = row != nullptr && i < row->parameters.size()
                                                    ? row->parameters[i]
                                                    : ladder::Parameter{"", Role::number};
            std::string operand(call.operands[i].of(text_));
            structure = parameter.role == Role::structure ? call.operands[i].of(text_) : structure;
            const bool is_live = parameter.role == Role::display ||
                                 (parameter.role == Role::preset &&
                                  (parameter.detail == "ACC" || parameter.detail == "POS"));
            if (parameter.role == Role::preset && !is_live) {
                operand = preset_of(operand, structure, parameter.detail);
            }
            if (!is_live) {
                key += key_of_text(operand, ladder::whole(operand), Dialect::ladder) + ",";
            }
            shown += (i == 0 ? "" : ",") + ladder::on_one_line(operand);
        }
        add_piece(item_, key, shown + ")", call.span);
    }

    // `?` leaves the preset to the tag's data.
    [[nodiscard]] std::string preset_of(const std::string& written, std::string_view structure,
                                        std::string_view member) const {
        if (written.find_first_not_of('?') != std::string::npos) {
            return written;
        }
        const std::string value = version_.preset(fmt::format("{}.{}", structure, member), scope_);
        return value.empty() ? "?" : value;
    }

    const Version& version_;
    const ladder::Scope& scope_;
    std::string_view text_;
    Item& item_;
};

// The head of an IF, a CASE or a loop counts as a statement, and so do its end and a CASE's label.
bool ends_statement(std::string_view key) {
    static constexpr auto words =
        std::to_array<std::string_view>({";", ":", "THEN", "ELSE", "OF", "DO", "REPEAT", "END_IF",
                                         "END_CASE", "END_FOR", "END_WHILE", "END_REPEAT"});
    return std::ranges::find(words, key) != words.end();
}

Item item_at(const ladder::RoutineInfo& routine, const ladder::JoinedLines& lines,
             std::uint32_t offset) {
    const std::uint32_t line = lines.line_at(offset);
    return item_at(routine, line, offset - lines.starts[line]);
}

// One item for each line of the comments in `gap`, which lies between two words.
void add_comments(const ladder::RoutineInfo& routine, const ladder::JoinedLines& lines, Span gap,
                  std::vector<Item>& comments) {
    while (gap.begin < gap.end) {
        const std::string_view rest = gap.of(lines.text);
        const std::string_view line = rest.substr(0, rest.find('\n'));
        if (const std::string text = ladder::on_one_line(line); !text.empty()) {
            add_piece(comments.emplace_back(item_at(routine, lines, gap.begin)), text, text);
        }
        gap.begin += ladder::whole(line).end + 1;
    }
}

} // namespace

std::vector<Item> rungs_of(const Version& version, std::uint32_t routine) {
    const ladder::RoutineInfo& info = version.executable().routines[routine];
    std::vector<Item> items;
    for (std::uint32_t i = 0; info.is_ladder() && i < info.source->rungs().size(); ++i) {
        const std::string_view text = info.source->rungs()[i].text;
        Item& item = items.emplace_back(item_at(info, i, text.find_first_not_of(" \t\n")));
        try {
            RungCutter(version, *info.scope, text, item).add_series(ladder::parse_rung(text));
            item.excerpt.text += ';';
        } catch (const ladder::SourceError&) {
            for (const Word& word : words_in(text, ladder::whole(text), Dialect::ladder)) {
                add_word(item, word, text);
            }
        }
        item.key += item.runs ? "" : "does not run";
    }
    return items;
}

std::vector<Item> statements_of(const Version& version, std::uint32_t routine) {
    const ladder::RoutineInfo& info = version.executable().routines[routine];
    if (!info.is_text()) {
        return {};
    }
    const ladder::JoinedLines lines(info.source->rungs());
    std::vector<Item> items;
    bool is_open = false;
    for (const Word& word :
         words_in(lines.text, ladder::whole(lines.text), Dialect::structured_text)) {
        if (!is_open && word.key == ";") {
            continue; // An empty statement.
        }
        if (!is_open) {
            items.push_back(item_at(info, lines, word.span.begin));
        }
        add_word(items.back(), word, lines.text);
        is_open = !ends_statement(word.key);
    }
    return items;
}

std::vector<Item> comments_of(const Version& version, std::uint32_t routine) {
    const ladder::RoutineInfo& info = version.executable().routines[routine];
    if (!info.is_text()) {
        return {};
    }
    const ladder::JoinedLines lines(info.source->rungs());
    const Span all = ladder::whole(lines.text);
    std::vector<Item> comments;
    std::uint32_t at = 0;
    for (const Word& word : words_in(lines.text, all, Dialect::structured_text)) {
        add_comments(info, lines, {at, word.span.begin}, comments);
        at = word.span.end;
    }
    add_comments(info, lines, {at, all.end}, comments);
    return comments;
}

} // namespace rungtime::tools::compare
