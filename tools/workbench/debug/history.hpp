// Lets the debugger go back in time. A virtual run is a pure function of its state, so a few
// checkpoints are enough: any moment between two of them is reached by running again from the
// earlier one. The part of the run from one checkpoint to the next is called a stretch.
#pragma once

#include "tools/workbench/script/script.hpp"
#include "tools/workbench/session/flow.hpp"
#include "tools/workbench/session/session.hpp"

#include <algorithm>
#include <deque>

namespace rungtime::tools {

// How far a run has come.
struct RunPosition {
    std::uint64_t scans = 0; // Scans that have ended.
    std::uint64_t runs = 0;  // Runs of tasks that have ended.
    // If it is paused within a task: the number of operations since the last run ended.
    std::optional<std::uint64_t> paused_after;
    Time time{};
    bool halted = false;     // By a major fault.
    bool at_scan_end = true; // No task has run since the last scan ended.
};

// A line that the user typed, which changed the run from outside.
struct Input {
    Line line;
    std::size_t first_byte = 0;        // Where in tag memory `flipped` starts.
    std::vector<std::uint8_t> flipped; // A 1 for each bit that the line changed.
};

// A copy of the whole run at one moment.
struct Checkpoint {
    runtime::World snapshot;
    Time cursor{}; // The value of Player::cursor.
    RunPosition at;
    std::optional<Input> input; // Set if the snapshot was taken just after an input.
    // A 1 for each bit of tag memory that changes before the next checkpoint. It is empty until a
    // search for a change has run this stretch again.
    std::vector<std::uint8_t> changed;
};

// Orders operations across the whole history. The bits from `moment_shift` up are a checkpoint's
// index, and those below count the operations since that checkpoint.
using Moment = std::uint64_t;
constexpr unsigned moment_shift = 40;
constexpr Moment latest_moment = UINT64_MAX;

// Records flows while a stretch of the past is run again, and stops it at a chosen moment.
class Replay : public FlowRecorder {
  public:
    using FlowRecorder::FlowRecorder;
    bool before(const runtime::Cpu& /*cpu*/) override { return moment >= stop; }
    Moment stop = latest_moment;
};

// The checkpoints of one run. Add the first before calling anything else. A parameter named `now`
// says how far the real run has come, which is where the last stretch ends.
class History {
  public:
    // The checkpoints take about this much memory at most.
    static constexpr std::size_t most_bytes = std::size_t{64} << 20U;

    explicit History(const ladder::Executable& executable);

    // Appends a checkpoint, and drops the oldest if they take too much memory.
    void add(Checkpoint checkpoint);
    // Whether enough has run since the last checkpoint for another to be added.
    [[nodiscard]] bool is_due(const RunPosition& now) const {
        return now.runs >= checkpoints.back().at.runs + interval_;
    }

    // The index of the checkpoint that starts the stretch with that moment.
    [[nodiscard]] std::size_t stretch_of(Moment moment) const {
        return static_cast<std::size_t>(
            std::min<Moment>(moment >> moment_shift, checkpoints.size() - 1));
    }

    // Takes the session back to the end of scan number `scans`, or to the oldest checkpoint if that
    // is later. Drops the checkpoints after it, and moves those with inputs to `undone_inputs`.
    // Returns the value for Player::cursor.
    Time rewind(Session& session, std::uint64_t scans);

    // Runs the stretch after checkpoint `index` again, up to `replay.stop` or the stretch's end. It
    // overwrites `session`, which should be a spare one.
    void replay(Session& session, std::size_t index, const RunPosition& now, Replay& replay) const;

    // Lets `recorder` see at least one run of every task before `moment`. It overwrites `session`,
    // and leaves it at that moment.
    void record(Session& session, Moment moment, const RunPosition& now, Replay& recorder) const;

    // The latest power flow through each instruction before `moment`, by site. It overwrites
    // `session`, and leaves it at that moment.
    std::vector<SiteFlow> flows_at(Session& session, Moment moment, const RunPosition& now,
                                   InstanceFlows* by_instance = nullptr) const;

    std::deque<Checkpoint> checkpoints;   // Oldest first.
    std::deque<Checkpoint> undone_inputs; // To be repeated when the run reaches them again.

  private:
    std::uint64_t interval_; // Runs of tasks between checkpoints.
    std::size_t most_checkpoints_;
};

} // namespace rungtime::tools
