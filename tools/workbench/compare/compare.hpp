// Finds what differs between two versions of a project.
#pragma once

#include "tools/workbench/compare/change.hpp"
#include "tools/workbench/compare/version.hpp"

namespace rungtime::tools::compare {

// What is compared besides logic and declarations.
struct Options {
    bool comments = false; // Comments and descriptions.
    bool values = false;   // The value of every tag, and not only constants and presets.
};

struct Differences {
    std::vector<Change> changes;
    std::size_t comments_left_out = 0; // Those that differ, if Options::comments is not set.
};

Differences find_differences(const Version& before, const Version& after,
                             const Options& options = {});

} // namespace rungtime::tools::compare
