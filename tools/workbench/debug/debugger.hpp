// A virtual run that can be stepped, stopped at breakpoints, taken back and explained. Its commands
// are functions: DebugConsole gives them a command line, and the page's Driver calls them directly.
#pragma once

#include "runtime/world/online_edit.hpp"
#include "tools/workbench/debug/history.hpp"
#include "tools/workbench/debug/stops.hpp"
#include "tools/workbench/debug/transcript.hpp"
#include "tools/workbench/debug/why.hpp"
#include "tools/workbench/script/player.hpp"

namespace rungtime::tools {

// Owns the session that it debugs. One thread at a time may use it.
class Debugger {
  public:
    // How the debugger reaches its user while it runs.
    struct Callbacks {
        // Reports one line: a breakpoint, a watched change, a major fault or a printed value.
        std::function<void(const std::string&)> say = [](const std::string&) {};
        // Called when a step has ended, or another move was stopped early by anything but a major
        // fault.
        std::function<void()> stopped = [] {};
        // Whether the user has asked to stop since this was last called.
        std::function<bool()> take_interrupt = [] { return false; };
    };

    // Starts before the first scan of `plan`, which must have no errors.
    Debugger(Plan plan, Callbacks callbacks);
    Debugger(const Debugger&) = delete;
    Debugger& operator=(const Debugger&) = delete;
    Debugger(Debugger&&) = delete;
    Debugger& operator=(Debugger&&) = delete;
    ~Debugger() = default;

    // The references from `session` and `stops` last until `change_setup` or `start_over`.
    [[nodiscard]] Session& session() const { return *session_; }
    [[nodiscard]] const Plan& plan() const { return plan_; }
    [[nodiscard]] Time cursor() const { return player_->cursor; } // Where the next `run` starts.
    [[nodiscard]] Stops& stops() const { return *stops_; }        // Breakpoints and watches.
    // Passes the run's events to `listener`, also after `change_setup`. Null stops that.
    void listen(runtime::Listener* listener);

    // The set-up can change until the first scan, breakpoint, watch or edit. The run then starts
    // over with the other plan, and repeats the inputs that it has had.
    [[nodiscard]] bool can_change_setup() const;
    void change_setup(Plan plan);
    // Starts a new run of `plan`, at any time. Nothing of the old run is kept.
    void start_over(Plan plan);

    // Running. These throw Failure if the condition of a script's `always` line fails, and
    // std::runtime_error if a major fault has already stopped the controller.

    // Plays a script line that is not part of the set-up. It also throws ladder::SourceError.
    void play(const Line& line);
    // Makes that many steps of that size.
    void step(Stops::StepMode mode, std::uint64_t times = 1);
    // Runs until a breakpoint, a watched change, a fault or an interrupt.
    void continue_run();

    // Runs for `duration`, but not past `end`. It ignores interrupts, does nothing after a major
    // fault, and reports a Failure through `say` instead of throwing it. Returns false if the run
    // has been stopped by a breakpoint, a fault or a failure.
    bool run_for(Duration duration, Time end);
    // Goes back that many scans. A scan that is under way counts as the first. Returns false if the
    // history does not reach that far, and it has gone to the oldest moment instead.
    bool back(std::uint64_t scans);
    // Does `action` with `say` and `stopped` turned off, for a caller that shows the outcome
    // itself.
    void quietly(const std::function<void()>& action);

    // These two discard the history, since running it again would not repeat them.

    void restart(); // Goes back to Run if a major fault has stopped the controller.
    // Finishes the scan that is under way, applies the edit, and drops all breakpoints and watches.
    void apply(runtime::OnlineEdit& edit);

    // Inspecting. None of these changes the run.

    // The rung where the controller is paused, or where a major fault stopped it.
    [[nodiscard]] std::optional<std::uint32_t> current_rung() const;
    // The scope of the routine in which it is paused. Between tasks, that of `only`, or null.
    [[nodiscard]] const ladder::Scope* current_scope() const;
    // The instruction that runs next, if it is paused.
    [[nodiscard]] std::optional<std::uint32_t> next_site() const;
    // The latest power flow through each instruction, by site. Those inside Add-On Instructions are
    // also put in `by_instance`, if it is given.
    std::vector<SiteFlow> flows(InstanceFlows* by_instance = nullptr);
    // Explains the value of the tag at `tag` in `text`, in whole lines. Throws ladder::SourceError.
    std::string why(std::string_view text, Span tag);
    // The same, to be worked out a step at a time. Drop it before the run moves or changes.
    std::unique_ptr<Explanation> start_why(std::string_view text, Span tag);

    // The run so far as a test, to be saved at `path`. See Transcript::to_test.
    [[nodiscard]] std::string to_test(const std::string& path, const Defaults& defaults,
                                      std::size_t& left_out) const;
    // Whether it has been edited or restarted, which no test could repeat.
    [[nodiscard]] bool was_edited() const { return was_edited_; }
    // Whether an input was made while paused within a task, which a test can only approximate.
    [[nodiscard]] bool had_mid_scan_input() const { return had_mid_scan_input_; }
    // A major fault has stopped the controller, and no `expect fault` has followed.
    [[nodiscard]] bool has_unexpected_fault() const { return has_unexpected_fault_; }

  private:
    void start(Plan plan);
    void play_input(const Action& action);
    void play_check(const Action& action);
    void move(Stops::StepMode mode, const std::function<bool()>& go);
    void checkpoint(std::optional<Input> input = std::nullopt);
    void redo_inputs();
    void begin_history();
    [[nodiscard]] RunPosition run_position() const;

    Callbacks callbacks_;
    Plan plan_;
    std::unique_ptr<Session> session_;
    std::unique_ptr<Session> scratch_; // A spare session, in which the past is run again.
    std::unique_ptr<Player> player_;
    std::unique_ptr<Stops> stops_;
    std::unique_ptr<History> history_;
    Transcript transcript_;
    std::vector<Line> early_lines_;      // Inputs and `always` lines from before the first scan.
    std::uint64_t scans_seen_ = 0;       // The count of scans when the last task ended.
    std::uint64_t runs_at_scan_end_ = 0; // The count of task runs when the last scan ended.
    bool one_task_only_ = false;         // A step ends with its task, at the latest.
    bool had_mid_scan_input_ = false;
    bool was_edited_ = false;
    bool has_unexpected_fault_ = false;
    runtime::Listener* listener_ = nullptr;
};

} // namespace rungtime::tools
