// Keeps checkpoints within a memory limit, and runs the past again from them.
#include "tools/workbench/debug/history.hpp"

#include <algorithm>

namespace rungtime::tools {
namespace {

using runtime::Progress;

// Checkpoints are about this many operations apart, which takes some tens of milliseconds to run.
constexpr std::uint64_t operations_between = 4'000'000;
constexpr std::size_t most_stretches_for_flows = 64;

bool has_stopped(Progress progress) {
    return progress != Progress::scan_done && progress != Progress::task_done;
}

} // namespace

// A checkpoint holds a copy of the controller, perhaps a map of its changed bits, and a little
// more.
History::History(const ladder::Executable& executable)
    : interval_(std::clamp<std::uint64_t>(operations_between / (executable.code.ops.size() + 1), 10,
                                          5000)) {
    const std::size_t each = sizeof(Checkpoint) + runtime::Controller::bytes_per_copy(executable) +
                             executable.memory.size() + 4096;
    most_checkpoints_ = std::max<std::size_t>(most_bytes / each, 2);
}

void History::add(Checkpoint checkpoint) {
    checkpoints.push_back(std::move(checkpoint));
    if (checkpoints.size() > most_checkpoints_) {
        checkpoints.pop_front();
    }
}

Time History::rewind(Session& session, std::uint64_t scans) {
    const auto is_later = [&](const RunPosition& at) {
        return at.scans > scans || (at.scans == scans && !at.at_scan_end);
    };
    for (; checkpoints.size() > 1 && is_later(checkpoints.back().at); checkpoints.pop_back()) {
        if (checkpoints.back().at.paused_after) {
            // An input that was made in mid-scan cannot be repeated, since the run will not pause
            // there again. The later inputs depended on it, so they are dropped too.
            if (checkpoints.back().input) {
                undone_inputs.clear();
            }
        } else if (checkpoints.back().input) {
            undone_inputs.push_front(std::move(checkpoints.back()));
        }
    }
    Checkpoint& start = checkpoints.back();
    start.changed.clear();
    session.world = start.snapshot;
    const runtime::Controller& controller = session.controller();
    if (start.at.scans >= scans) {
        return start.cursor;
    }
    runtime::Observer* observer = std::exchange(session.watch.observer, nullptr);
    while (controller.scans() < scans && !has_stopped(session.advance(io::never))) {
    }
    session.watch.observer = observer;
    return session.now() + Duration{1};
}

void History::replay(Session& session, std::size_t index, const RunPosition& now,
                     Replay& replay) const {
    const RunPosition& start = checkpoints[index].at;
    const RunPosition& end = index + 1 < checkpoints.size() ? checkpoints[index + 1].at : now;
    const runtime::Controller& controller = session.controller();
    session.world = checkpoints[index].snapshot;
    replay.moment = Moment{index} << moment_shift;
    session.watch.observer = &replay;
    bool stopped = false;
    while (!stopped && controller.task_runs() < end.runs) {
        stopped = has_stopped(session.advance(io::never));
    }
    const Moment asked = replay.stop;
    if (!stopped && end.paused_after) {
        const bool same_run = start.runs == end.runs && start.paused_after;
        const std::uint64_t left =
            *end.paused_after - (same_run ? start.paused_after.value_or(0) : 0);
        replay.stop = std::min(asked, replay.moment + left);
        if (left > 0 || !same_run) {
            session.advance(io::never);
        }
    } else if (!stopped && (end.halted || end.time > session.now())) {
        session.advance(end.halted ? io::never : end.time);
    }
    replay.stop = asked;
    session.watch.observer = nullptr;
}

// It starts at least the longest task period before the moment's checkpoint, so that every periodic
// task has run.
void History::record(Session& session, Moment moment, const RunPosition& now,
                     Replay& recorder) const {
    const std::size_t last = stretch_of(moment);
    Duration longest = session.controller().pace().scan_time;
    const runtime::Controller& then = checkpoints[last].snapshot.controller();
    for (std::uint32_t task = 0; task < then.executable().tasks.size(); ++task) {
        longest = std::max(longest, then.task_report(task).period);
    }
    std::size_t first = last;
    while (first > 0 && last - first < most_stretches_for_flows &&
           checkpoints[first].at.time + longest >= checkpoints[last].at.time) {
        --first;
    }
    recorder.stop = moment;
    for (std::size_t i = first; i <= last; ++i) {
        replay(session, i, now, recorder);
    }
}

std::vector<SiteFlow> History::flows_at(Session& session, Moment moment, const RunPosition& now,
                                        InstanceFlows* by_instance) const {
    Replay recorder(session.controller().executable());
    recorder.by_instance = by_instance;
    record(session, moment, now, recorder);
    return std::move(recorder.flows);
}

} // namespace rungtime::tools
