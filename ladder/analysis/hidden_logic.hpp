// Finds where a project has logic that its bytecode lacks: rungs that were left out, routines that
// cannot be run, and what a partial export omits. On a controller, that logic may write any tag
// that it can reach, and call any routine of its program.
#pragma once

#include "ladder/bytecode/executable.hpp"

#include <set>
#include <vector>

namespace rungtime::ladder {

class HiddenLogic {
  public:
    // The executable must outlive this.
    explicit HiddenLogic(const Executable& executable);

    // Whether such logic may use the tags or the routines of the scope.
    [[nodiscard]] bool may_reach(const Scope& scope) const { return scopes_.contains(&scope); }

    // The routines whose text cannot be read, such as diagrams, and that may use the tags of
    // `scope`. If `is_shared`, the tag is a parameter, which other programs can name.
    [[nodiscard]] std::vector<std::uint32_t> unreadable_routines(const Scope& scope,
                                                                 bool is_shared = false) const;

  private:
    const Executable& executable_;
    std::set<const Scope*> scopes_;
};

} // namespace rungtime::ladder
