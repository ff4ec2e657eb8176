// Lists the things that a project declares, each of which can be added, removed or changed.
#pragma once

#include "tools/workbench/compare/change.hpp"
#include "tools/workbench/compare/settings.hpp"
#include "tools/workbench/compare/version.hpp"

namespace rungtime::tools::compare {

struct Part {
    Subject subject = Subject::controller;
    std::string name;
    std::string key; // Finds the same part in the other version.
    std::uint32_t line = 0;
    Setting settings; // All that the file says of it, except what the members below stand for.
    const ladder::Tag* tag = nullptr; // Set for a tag that holds a value.
    bool has_fixed_value = false; // All of the tag's value is compared, and not only its presets.
    std::optional<std::uint32_t> routine; // Its index in the executable.
};

// With `values`, every tag's value counts as fixed.
std::vector<Part> parts_of(const Version& version, bool values);

} // namespace rungtime::tools::compare
