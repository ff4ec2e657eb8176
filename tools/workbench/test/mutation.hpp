// Mutation testing: makes small mistakes in the logic, one at a time, and finds those that no test
// notices.
#pragma once

#include "tools/workbench/test/mutants.hpp"
#include "tools/workbench/test/runner.hpp"

namespace rungtime::tools {

// Calls `work` once with each number below `count`, in any order and on any threads.
using ForEach =
    std::function<void(std::size_t count, const std::function<void(std::size_t)>& work)>;

// Makes the mutants of all logic under test, and runs the cases against each. Every case must pass
// without a mutant. The result is in the order of the files and their rungs, and leaves out any
// mutant that does not compile.
std::vector<Mutant> run_mutants(const std::vector<Case>& cases, const ForEach& for_each);

} // namespace rungtime::tools
