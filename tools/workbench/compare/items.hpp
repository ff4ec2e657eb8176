// A routine's logic as a list of things that can be added, removed, moved or changed: rungs, or
// statements of Structured Text.
#pragma once

#include "tools/workbench/compare/change.hpp"
#include "tools/workbench/compare/version.hpp"

namespace rungtime::tools::compare {

// The least part of an item that can be marked as different: an instruction, a bracket or a word.
struct Piece {
    std::string key;
    ladder::Span shown;  // In the excerpt's text.
    ladder::Span source; // In a rung's own text.
};

struct Item {
    std::string key; // Equal for items that differ only in layout and in live values.
    std::vector<Piece> pieces;
    Excerpt excerpt;
    std::string comment; // Of a rung, on one line.
    bool runs = true;    // False for the version of an online edit that does not run.
};

// `routine` is an index in the version's executable. Each is empty for a routine in another
// language. A rung's text shows its presets, even where only the tag's data holds them.
std::vector<Item> rungs_of(const Version& version, std::uint32_t routine);
std::vector<Item> statements_of(const Version& version, std::uint32_t routine);
std::vector<Item> comments_of(const Version& version, std::uint32_t routine);

} // namespace rungtime::tools::compare
