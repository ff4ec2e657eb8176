// Notes what the page does to a virtual run, and the values that result, for a test to repeat.
#pragma once

#include "tools/workbench/debug/debugger.hpp"

#include <map>

namespace rungtime::tools::api {

// A moment at which values were looked at, and then an input was made.
struct RecordedStep {
    Duration at{};                   // From the start of the recording.
    std::vector<std::string> checks; // `expect` lines.
    std::string input;               // A script line. Empty in the last step.
    std::string target;              // The tag or device value that the input is for.
};

struct Recording {
    std::vector<RecordedStep> steps;
    Rig rig;
    std::optional<runtime::Fault> fault; // The major fault that has stopped the controller.
    // It began in mid-run, so the tags may not have had their starting values.
    bool began_late = false;
};

// A new one records from the start of a run. Use it only on the thread that runs the scans.
class TestRecorder {
  public:
    static constexpr std::size_t most_inputs = 1000;
    static constexpr std::size_t most_checked_values = 16;

    // Plays a `set`, `force` or `unforce` line, and records it. Throws what Debugger::play does.
    void play(Debugger& debugger, const Line& line);

    // Drops the recording, and starts another. That begins with the inputs that are still in force.
    void begin_again(const Debugger& debugger);

    // The recording up to now. Throws std::runtime_error if there were too many inputs.
    [[nodiscard]] Recording finish(Debugger& debugger) const;

  private:
    // A number or a string that the test looks at.
    struct Watched {
        std::string name;
        ladder::Address address = 0;
        ladder::Shape shape;
    };

    [[nodiscard]] Duration elapsed(const Debugger& debugger) const;
    void watch(const Watched& value);
    void watch_changed_values(const runtime::Controller& controller);
    void watch_changes_in(const ladder::Tag& tag, const runtime::Controller& controller);
    std::vector<std::string> checks(const runtime::Controller& controller);

    Time start_{};
    std::vector<RecordedStep> steps_;
    std::shared_ptr<const ladder::Executable> executable_; // What the next three belong to.
    std::vector<Watched> watched_;
    std::vector<std::uint8_t> previous_; // Tag memory at the last look, or empty before the first.
    std::map<ladder::Address, std::string> given_; // The value that each latest input gave.
};

} // namespace rungtime::tools::api
