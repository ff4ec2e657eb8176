// Goes through the tokens, and starts again after each error.
#include "ladder/analysis/loose_text.hpp"

#include "ladder/limits.hpp"

#include <algorithm>
#include <array>

namespace rungtime::ladder {
namespace {

// Words of Structured Text and of expressions, which no tag can be named.
bool at_keyword(const Lexer& lexer) {
    static constexpr auto words = std::to_array<std::string_view>(
        {"IF", "THEN", "ELSIF", "ELSE", "CASE", "OF", "FOR", "TO", "BY", "DO", "WHILE", "REPEAT",
         "UNTIL", "AND", "OR", "XOR", "NOT", "MOD"});
    return std::ranges::any_of(words, [&](std::string_view word) { return lexer.at(word); });
}

// Reads the operands after the opening bracket, up to the closing one or the end of the statement.
Call read_loose_call(Lexer& lexer, Span name) {
    Call call{.name = name};
    const auto at_end = [&] { return lexer.at_end() || lexer.at(";"); };
    do {
        const std::uint32_t begin = lexer.peek().span.begin;
        for (int depth = 0; !at_end() && (depth > 0 || (!lexer.at(",") && !lexer.at(")")));
             lexer.next()) {
            depth += lexer.at("(") || lexer.at("[") ? 1 : 0;
            depth -= lexer.at(")") || lexer.at("]") ? 1 : 0;
        }
        call.operands.push_back({begin, std::max(begin, lexer.last_end())});
    } while (lexer.accept(","));
    lexer.accept(")");
    call.span = {name.begin, lexer.last_end()};
    return call;
}

// Reads on until the end or an error. `name` is left at the name that was being read, if one was.
void read_tokens(Lexer& lexer, bool finds_calls, LooseText& found, Token& name) {
    const bool is_rung = finds_calls && lexer.dialect() == Dialect::ladder;
    bool starts_statement = true;
    while (!lexer.at_end()) {
        name = {};
        const bool is_name = lexer.peek().kind == Token::Kind::name;
        if ((!is_name && !lexer.at("\\")) || (!is_rung && at_keyword(lexer))) {
            starts_statement = lexer.at(";") || lexer.at("THEN") || lexer.at("ELSE") ||
                               lexer.at("DO") || lexer.at(":") || lexer.at("REPEAT");
            lexer.next();
            continue;
        }
        name = lexer.peek();
        Expression reference = parse_reference(lexer);
        if (!reference.selectors.empty() || !lexer.at("(")) {
            found.references.push_back({std::move(reference), lexer.at(":=") || lexer.at("[:=]")});
        } else if (is_rung || (finds_calls && starts_statement)) {
            lexer.next();
            found.calls.push_back(read_loose_call(lexer, reference.span));
        }
        starts_statement = false;
    }
}

} // namespace

LooseText read_loosely(std::string_view text, Span span, Dialect dialect, bool finds_calls) {
    LooseText found;
    for (std::size_t errors = 0; span.begin < span.end && errors < limits::diagnostics; ++errors) {
        Token name;
        try {
            Lexer lexer(text, span, dialect);
            read_tokens(lexer, finds_calls, found, name);
            break;
        } catch (const SourceError& error) {
            if (name.kind == Token::Kind::name) { // Keep the tag, without its broken selectors.
                found.references.push_back(
                    {{.kind = Expression::Kind::reference, .span = name.span, .name = name.text}});
            }
            span.begin = std::max(span.begin + 1,
                                  name.kind == Token::Kind::end ? error.span.end : name.span.end);
        }
    }
    return found;
}

} // namespace rungtime::ladder
