// Goes on from where the session is paused if it can, and otherwise from a checkpoint.
#include "tools/workbench/debug/rewinder.hpp"

namespace rungtime::tools {
namespace {

// A replay that only counts operations.
class OperationCounter : public Replay {
  public:
    using Replay::Replay;
    void after(const runtime::Cpu& /*cpu*/, std::uint32_t /*pc*/, bool /*ran*/,
               bool /*rung_in*/) override {
        ++moment;
    }
};

} // namespace

void Rewinder::go_to(Moment moment) {
    if (at_ == moment) {
        return;
    }
    const std::size_t stretch = history_.stretch_of(moment);
    const Checkpoint& start = history_.checkpoints[stretch];
    OperationCounter counter(session.controller().executable());
    counter.stop = moment;
    if (at_ && *at_ < moment && *at_ >> moment_shift == moment >> moment_shift &&
        session.controller().paused_thread() != nullptr) {
        counter.moment = *at_;
        session.watch.observer = &counter;
        while (session.advance(io::never) <= runtime::Progress::task_done) {
        }
        session.watch.observer = nullptr;
    } else if (moment == Moment{stretch} << moment_shift && start.at.paused_after) {
        session.world = start.snapshot; // A paused task would run one operation before it stopped.
    } else {
        history_.replay(session, stretch, now_, counter);
    }
    at_ = moment;
}

void Rewinder::record(Moment moment, Replay& recorder) {
    history_.record(session, moment, now_, recorder);
    at_ = moment;
}

} // namespace rungtime::tools
