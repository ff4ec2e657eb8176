// Finds the last change of a few bits, by running parts of the history again, the latest first.
#pragma once

#include "tools/workbench/debug/history.hpp"

namespace rungtime::tools {

struct Change {
    Moment moment = 0;
    std::optional<std::uint32_t> pc; // The operation that made it, if one did.
    std::string cause;               // Otherwise what did, in words.
    Time time{};
    std::uint64_t scan = 0;
};

// The search for the last change of an extent before a moment. It goes a stretch at a time.
class ChangeSearch {
  public:
    ChangeSearch(const History& history, const Extent& extent, Moment before);

    // Searches the next stretch, by running it again in `session`, whose state is lost. Returns
    // false once the change has been found, or the history has ended.
    bool step(History& history, Session& session, const RunPosition& now);

    std::optional<Change> found;

  private:
    Extent extent_;
    Moment before_;
    std::size_t stretches_left_;
};

} // namespace rungtime::tools
