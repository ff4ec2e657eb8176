// The lines of an explanation, each with its causes below it.
#pragma once

#include <string>
#include <vector>

namespace rungtime::tools {

struct Cause {
    std::string line; // If it is empty, its children take its place.
    std::vector<const Cause*> children;
    const Cause* same_as = nullptr; // A line about the same change, which has the children.
};

// The tree as indented lines. A change that appears twice is explained only the first time.
std::string to_text(const Cause& root);

} // namespace rungtime::tools
