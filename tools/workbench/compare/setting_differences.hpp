// Compares two trees of settings.
#pragma once

#include "tools/workbench/compare/change.hpp"
#include "tools/workbench/compare/settings.hpp"

namespace rungtime::tools::compare {

// Appends a detail for each value that differs, each named thing that only one tree has, and each
// list whose order matters and differs.
void compare_settings(const Setting& before, const Setting& after, std::vector<Detail>& details);

// The setting's value, or else its attributes that are not at their defaults, on one short line.
std::string summary_of(const Setting& setting);

} // namespace rungtime::tools::compare
