// Puts a spare session at moments of the past, so that values can be read as an instruction saw
// them.
#pragma once

#include "tools/workbench/debug/history.hpp"

namespace rungtime::tools {

// Nothing else may move the session while this is in use.
class Rewinder {
  public:
    // `now` says how far the real run has come. All three must outlive this.
    Rewinder(const History& history, Session& spare, const RunPosition& now)
        : session(spare), history_(history), now_(now) {}

    // Pauses the session before the operation at that moment. It is quick to go forward within a
    // stretch. Any other move runs a stretch again.
    void go_to(Moment moment);

    // Lets `recorder` see at least one run of every task, up to that moment, and stops there.
    void record(Moment moment, Replay& recorder);

    Session& session;

  private:
    const History& history_;
    const RunPosition& now_;
    std::optional<Moment> at_;
};

} // namespace rungtime::tools
