// The mutants of Structured Text: another operator, another constant, a condition that is fixed or
// lacks a term, and a statement that is removed.
#include "tools/workbench/test/mutants.hpp"

#include "ladder/analysis/descriptions.hpp"
#include "ladder/languages/text/joined_lines.hpp"
#include "ladder/languages/text/parser.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace rungtime::tools {
namespace {

using ladder::Expression;
using ladder::Span;
using ladder::Statement;

// An operator, and one that someone might write in its place by mistake.
constexpr auto operator_swaps = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"=", "<>"},   {"<>", "="},  {"<", "<="},   {"<=", "<"},   {">", ">="},
    {">=", ">"},   {"+", "-"},   {"-", "+"},    {"*", "/"},    {"/", "*"},
    {"MOD", "/"},  {"**", "*"},  {"AND", "OR"}, {"&", " OR "}, {"OR", "AND"},
    {"XOR", "OR"}, {"&&", "||"}, {"||", "&&"},  {"^^", "||"},
});

bool joins_conditions(ladder::Operator op) {
    using ladder::Operator;
    return op == Operator::bit_and || op == Operator::bit_or || op == Operator::logical_and ||
           op == Operator::logical_or;
}

// A number that is near the one written, or an empty string for a time or a date. 1 becomes 0, so
// that the result suits a BOOL too.
std::string nearby_number(const ladder::Literal& number, std::string_view written) {
    constexpr double largest_to_add_to = 1e6; // Above this, a REAL could lose the 1.
    if (number.kind == ladder::Literal::Kind::real) {
        const double value = number.real;
        return std::isfinite(value) ? fmt::format("{:#}", std::abs(value) < largest_to_add_to
                                                              ? static_cast<float>(value + 1)
                                                              : static_cast<float>(value / 2))
                                    : "";
    }
    if (number.kind == ladder::Literal::Kind::pattern) {
        return fmt::format("16#{:X}", static_cast<std::uint64_t>(number.integer) ^ 1U);
    }
    return written.find('#') != std::string_view::npos
               ? ""
               : fmt::format("{}", number.integer == 1 ? 0 : number.integer + 1);
}

class TextMutator {
  public:
    TextMutator(const ladder::Executable& executable, std::uint32_t routine)
        : executable_(executable), routine_(executable.routines[routine]),
          lines_(routine_.source->rungs()) {
        for (std::uint32_t pc = routine_.begin; pc < routine_.end; ++pc) {
            const ladder::Op& op = executable.code.ops[pc];
            if (op.site != ladder::no_site && op.code != ladder::Opcode::nothing) {
                const ladder::Site& site = executable.sites[op.site];
                compiled_.insert(lines_.starts[site.rung - routine_.first_rung] +
                                 ladder::span_of(site.place).begin);
            }
        }
        mutate_block(ladder::parse_statements(lines_.text).statements);
    }

    std::vector<Mutant> mutants;

  private:
    void mutate_block(const ladder::Block& block) {
        for (const Statement& statement : block) {
            if (statement.arms.empty()) {
                mutate_simple(statement);
            }
            for (const ladder::Arm& arm : statement.arms) {
                if (compiled_.contains(arm.span.begin)) {
                    mutate_head(statement, arm);
                }
                mutate_block(arm.body);
            }
        }
    }

    void mutate_simple(const Statement& statement) {
        head_ = statement.span;
        if (!compiled_.contains(head_.begin)) {
            return;
        }
        add(head_, "");
        if (statement.expressions.size() == 2) {
            mutate_expression(statement.expressions[1]);
        }
    }

    // No loop is given a condition that could never end it.
    void mutate_head(const Statement& statement, const ladder::Arm& arm) {
        using Kind = Statement::Kind;
        head_ = arm.span;
        if (statement.kind == Kind::for_) {
            for (const Expression& bound : std::span(statement.expressions).subspan(1, 2)) {
                mutate_expression(bound);
            }
        } else if (statement.kind == Kind::case_) {
            head_.end = arm.tests.back().span.end;
            for (std::size_t i = 0; i < arm.tests.size(); ++i) {
                if (i == 0 || arm.tests[i].span.begin != arm.tests[i - 1].span.begin) {
                    mutate_expression(arm.tests[i]);
                }
            }
        } else if (const Expression& condition = arm.tests.front();
                   condition.kind != Expression::Kind::number) {
            if (statement.kind != Kind::while_) {
                add(condition.span, "1");
            }
            if (statement.kind != Kind::repeat) {
                add(condition.span, "0");
            }
            mutate_expression(condition);
        }
    }

    // Subscripts are left alone.
    void mutate_expression(const Expression& expression) {
        const std::vector<Expression>& arguments = expression.arguments;
        if (expression.kind == Expression::Kind::number) {
            const std::string other =
                nearby_number(expression.number, expression.span.of(lines_.text));
            if (!other.empty()) {
                add(expression.span, expression.bracketed ? "(" + other + ")" : other);
            }
        } else if (expression.kind == Expression::Kind::operation && arguments.size() == 1) {
            keep_only(expression, arguments[0]);
        } else if (expression.kind == Expression::Kind::operation) {
            swap_operator({arguments[0].span.end, arguments[1].span.begin});
            // Each term of a chain such as A AND B AND C is dropped once.
            for (std::size_t i = 0; i < 2 && joins_conditions(expression.op); ++i) {
                if (!joins_conditions(arguments[i].op)) {
                    keep_only(expression, arguments[1 - i]);
                }
            }
        }
        for (const Expression& argument : arguments) {
            mutate_expression(argument);
        }
    }

    void keep_only(const Expression& whole, const Expression& part) {
        const std::string text(part.span.of(lines_.text));
        add(whole.span, whole.bracketed && !part.bracketed ? "(" + text + ")" : text);
    }

    // `between` holds the operator, and perhaps comments.
    void swap_operator(Span between) {
        const ladder::Lexer lexer(lines_.text, between, ladder::Dialect::structured_text);
        for (const auto& [from, to] : operator_swaps) {
            if (lexer.at(from)) {
                add(lexer.peek().span, std::string(to));
            }
        }
    }

    // Adds the mutant in which `by` replaces `span`, which lies within `head_`.
    void add(Span span, std::string by) {
        const std::string& text = lines_.text;
        if (!by.empty()) { // It must not run into a word, as in IF(A)THEN.
            by.insert(0, span.begin > 0 && ladder::is_name_char(text[span.begin - 1]) &&
                                 ladder::is_name_char(by.front())
                             ? " "
                             : "");
            by.append(ladder::is_name_char(text[span.end]) && ladder::is_name_char(by.back()) ? " "
                                                                                              : "");
        }
        const std::string changed = with_span_replaced(
            head_.of(text), {span.begin - head_.begin, span.end - head_.begin}, by);
        const std::uint32_t first = lines_.line_at(span.begin);
        const ladder::model::Rung& line = routine_.source->rungs()[first];
        mutants.push_back(
            {.file = executable_.project.files[line.position.file],
             .line =
                 ladder::position_in(line.text, line.position, span.begin - lines_.starts[first])
                     .line,
             .rung_name = executable_.describe_rung(routine_.first_rung + first),
             .change = fmt::format("{} {}", ladder::on_one_line(head_.of(text)),
                                   changed.empty() ? "removed"
                                                   : "changed to " + ladder::on_one_line(changed)),
             .edits = edits_for(span, by)});
    }

    // The new text goes in the span's first line, and its other lines lose their parts of it.
    [[nodiscard]] std::vector<Mutant::Edit> edits_for(Span span, std::string_view by) const {
        std::vector<Mutant::Edit> edits;
        for (std::uint32_t i = lines_.line_at(span.begin); i <= lines_.line_at(span.end - 1); ++i) {
            const ladder::model::Rung& line = routine_.source->rungs()[i];
            const std::uint32_t start = lines_.starts[i];
            const Span part{std::max(span.begin, start) - start,
                            std::min(span.end - start, ladder::whole(line.text).end)};
            edits.push_back(
                {line.position, with_span_replaced(line.text, part, edits.empty() ? by : "")});
        }
        return edits;
    }

    const ladder::Executable& executable_;
    const ladder::RoutineInfo& routine_;
    ladder::JoinedLines lines_;
    std::set<std::uint32_t> compiled_; // The offset of each statement or head that has code.
    Span head_;                        // The statement or head that is being mutated.
};

} // namespace

std::vector<Mutant> text_mutants(const ladder::Executable& executable, std::uint32_t routine) {
    return TextMutator(executable, routine).mutants;
}

} // namespace rungtime::tools
