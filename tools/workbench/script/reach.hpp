// Finds the routines that can run: those that a task starts, and all that they call. It reads the
// text of the logic, so it also sees calls of routines that cannot be compiled.
#pragma once

#include "ladder/model.hpp"

#include <set>

namespace rungtime::tools {

// Whether a JSR or a FOR in the program names this routine.
bool calls_routine(const ladder::model::Program& program, std::string_view routine);

class Reach {
  public:
    explicit Reach(const ladder::model::Project& project);

    // `routine` is "Program/Routine" or "AddOn/Routine".
    [[nodiscard]] bool includes(std::string_view routine) const;

    // Whether the diagnostic is about logic that can run, or about how it is scheduled. A mistake
    // in a declaration is not: each rung that depends on it has a diagnostic of its own.
    [[nodiscard]] bool is_affected_by(const ladder::Diagnostic& diagnostic) const;

  private:
    std::set<std::string> routines_;                             // In upper case.
    std::set<std::pair<std::uint32_t, std::uint32_t>> programs_; // Each one's line and column.
};

} // namespace rungtime::tools
