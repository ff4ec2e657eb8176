// Splits logic into words, each with a key that is the same however the word is written.
#pragma once

#include "ladder/syntax/lexer.hpp"

#include <string>
#include <vector>

namespace rungtime::tools::compare {

// A name, a number, a string or a symbol.
struct Word {
    std::string key;
    ladder::Span span;
};

// The words in `span` of `text`, without blanks and comments. Text that cannot be split, such as a
// string with no end, is one word.
std::vector<Word> words_in(std::string_view text, ladder::Span span, ladder::Dialect dialect);

// The keys of those words as one key.
std::string key_of_text(std::string_view text, ladder::Span span, ladder::Dialect dialect);

// The key of a word or of an attribute's value. A name ignores letter case, and a number its radix
// and its padding. A string or a file's path stays as it is.
std::string key_of_word(std::string_view word);

} // namespace rungtime::tools::compare
