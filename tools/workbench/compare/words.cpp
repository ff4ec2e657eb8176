// Uses the compiler's own lexer, and goes on where that gives up.
#include "tools/workbench/compare/words.hpp"

#include "ladder/analysis/descriptions.hpp"
#include "ladder/source/name.hpp"
#include "ladder/syntax/literal.hpp"

#include <fmt/format.h>

namespace rungtime::tools::compare {
namespace {

// The lexer knows no string in double quotes, so it would drop the blanks and the case of one.
std::uint32_t end_of_double_quotes(std::string_view text, std::uint32_t open) {
    const std::size_t close = text.find_first_of("\"\n", open + 1);
    return close != std::string_view::npos && text[close] == '"'
               ? static_cast<std::uint32_t>(close + 1)
               : open + 1;
}

} // namespace

std::vector<Word> words_in(std::string_view text, ladder::Span span, ladder::Dialect dialect) {
    text = text.substr(0, span.end);
    std::vector<Word> words;
    try {
        for (ladder::Lexer lexer(text, span, dialect); !lexer.at_end();) {
            ladder::Span word = lexer.peek().span;
            const bool is_quoted = lexer.at("\"");
            word.end = is_quoted ? end_of_double_quotes(text, word.begin) : word.end;
            words.push_back({key_of_word(word.of(text)), word});
            if (is_quoted) {
                lexer = ladder::Lexer(text, {word.end, span.end}, dialect);
            } else {
                lexer.next();
            }
        }
    } catch (const ladder::SourceError& error) {
        const ladder::Span rest{error.span.begin, span.end};
        words.push_back({ladder::on_one_line(rest.of(text)), rest});
    }
    return words;
}

std::string key_of_text(std::string_view text, ladder::Span span, ladder::Dialect dialect) {
    std::string key;
    for (const Word& word : words_in(text, span, dialect)) {
        key.append(word.key).append(" ");
    }
    return key;
}

std::string key_of_word(std::string_view word) {
    if (word.find_first_of("'\"/") != std::string_view::npos) {
        return std::string(word);
    }
    const bool may_be_number =
        !word.empty() && (ladder::is_digit(word.back()) || ladder::is_digit(word.front()));
    const auto number = may_be_number && !ladder::is_letter(word.front())
                            ? ladder::parse_number(word)
                            : std::nullopt;
    if (!number) {
        return ladder::upper(word);
    }
    const std::string suffix = number->type == ladder::Scalar::none
                                   ? ""
                                   : fmt::format(":{}", static_cast<int>(number->type));
    if (number->kind == ladder::Literal::Kind::real) {
        return fmt::format("{:#}{}", number->real, suffix);
    }
    // A pattern with its top bit set may stand for a negative number.
    const bool may_be_negative =
        number->kind == ladder::Literal::Kind::pattern && number->integer > INT32_MAX;
    return fmt::format("{}{}{}", may_be_negative ? "#" : "", number->integer, suffix);
}

} // namespace rungtime::tools::compare
