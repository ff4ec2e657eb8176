// Drives a run for the page: it carries out commands and edits, and takes snapshots to draw. It is
// the same in real time and under the virtual clock. Use it only on the thread that runs the scans,
// and only between two calls that advance them.
#pragma once

#include "tools/workbench/api/command.hpp"
#include "tools/workbench/api/edits/test_recorder.hpp"
#include "tools/workbench/api/sampler.hpp"
#include "tools/workbench/debug/debugger.hpp"

namespace rungtime::tools::api {

// Most of its functions throw std::runtime_error to refuse, with a message for the page.
class Driver {
  public:
    // For a session that its host runs in real time. The host must pass the session's events on to
    // `listener()`. `apply_edit` puts an edit in place, or throws std::runtime_error to refuse it.
    Driver(Session& session, std::function<void(runtime::OnlineEdit&)> apply_edit);

    // For a run under the virtual clock, which moves only when this driver is told to move it.
    Driver(Debugger& debugger, bool running);

    Driver(const Driver&) = delete;
    Driver& operator=(const Driver&) = delete;
    Driver(Driver&&) = delete;
    Driver& operator=(Driver&&) = delete;
    ~Driver();

    [[nodiscard]] Session& session() const;
    [[nodiscard]] runtime::Listener& listener() { return sampler_; }

    // Carries out a command. Only Why returns any text.
    std::string perform(const Command& command);
    // Puts an edited project in place of the running one.
    void apply(runtime::OnlineEdit& edit);

    // These two need the virtual clock.
    [[nodiscard]] bool is_virtual() const { return debugger_ != nullptr; }
    // Begins a new run, of this project with these devices. Throws io::SetupError too.
    void start_over(std::shared_ptr<const ladder::Executable> executable,
                    std::vector<std::string> devices);
    // What has been done since the run began, or since the last edit or restart.
    Recording recording();
    // How often the run has started over.
    [[nodiscard]] std::uint32_t starts() const { return starts_; }

    // Copies the present state of the run.
    RunSnapshot snapshot(const SampleRequest& request);

    // Only for the virtual clock. Unless the run is paused, it runs for `real_time` times the
    // chosen speed, but not past `end`. A breakpoint or a major fault pauses it.
    void let_time_pass(Duration real_time, Time end = io::never);

    // Only for the virtual clock. Call it about every `tick`: it lets the time pass that is due by
    // the computer's clock, or works on the explanation that is under way. It returns within some
    // tens of milliseconds, so on a slow computer the virtual clock falls behind.
    void keep_time(Time end = io::never);
    static constexpr Duration tick = std::chrono::milliseconds{10};

    // Where the explanation that `start_why` began stands.
    struct WhyStatus {
        std::optional<std::string> text; // Set once it is whole.
        unsigned percent = 0;            // Of the history that has been searched.
    };
    // Starts to explain a tag, in place of any earlier one. `keep_time` does the rest, and no time
    // passes meanwhile. Any command or edit cancels it, and `why_status` then throws.
    void start_why(const std::string& tag);
    [[nodiscard]] WhyStatus why_status() const;
    void cancel_why() { explanation_ = nullptr; }

    // Call this before something else moves the debugger, such as its command line.
    void forget_position() {
        position_ = nullptr;
        cancel_why();
    }

  private:
    void require_virtual_clock() const;
    [[nodiscard]] Debugger& debugger() const; // Throws in real time.
    void input(Line::Kind kind, const std::string& text);
    void pause_and_move(const std::function<void(Debugger&)>& move);
    void resume();
    void work_on_why();

    Session* real_time_session_ = nullptr;                 // Only in real time.
    std::function<void(runtime::OnlineEdit&)> apply_edit_; // Only in real time.
    Debugger* debugger_ = nullptr;                         // Only under the virtual clock.
    ClockState clock_;
    std::shared_ptr<const PausedPosition> position_; // Worked out once for each pause.
    std::chrono::steady_clock::time_point last_tick_ = std::chrono::steady_clock::now();
    Duration longest_run_ = tick; // The virtual time that this computer can run in one call.
    std::unique_ptr<Explanation> explanation_; // While it is being worked out.
    std::optional<std::string> explained_;     // Its text, afterwards.
    TestRecorder recorder_;
    std::uint32_t starts_ = 0;
    Sampler sampler_{[this]() -> Session& { return session(); }};
};

} // namespace rungtime::tools::api
