// Copies the controller as each task starts, so that the page can draw power flow. It also keeps
// each message's latest frames, and the changes of trended tags. It runs on the scans' thread, so
// it only copies: all drawing is done elsewhere.
#pragma once

#include "tools/workbench/api/snapshot.hpp"

#include <deque>
#include <functional>

namespace rungtime::tools::api {

// The parts of a snapshot that are copied only on request.
struct SampleRequest {
    std::vector<std::string> trend; // The tags to follow. One not named for 10 s is dropped.
    std::uint64_t trend_after = 0;  // Only points with a higher serial number are wanted.
    bool exchanges = false;         // Whether each message's latest frames are wanted.
};

// Listens to one run. Use it only on the thread that runs the scans.
class Sampler final : public runtime::Listener {
  public:
    // `session` returns the session that it listens to, which the debugger may replace.
    explicit Sampler(std::function<Session&()> session) : session_(std::move(session)) {}

    // Copies the present state, and asks for fresh samples of the tasks. It leaves `clock` and
    // `paused` for the caller to fill in.
    RunSnapshot snapshot(const SampleRequest& request);

    // Drops the samples, frames and trend. Call it when the run has gone back in time.
    void forget();
    // Also drops the hints. Call it when the run has started over.
    void forget_run() {
        forget();
        hints_.clear();
    }

  private:
    using SteadyTime = std::chrono::steady_clock::time_point;

    // A tag in the trend.
    struct Signal {
        std::string tag;
        ladder::Address address = 0;
        ladder::Scalar type = ladder::Scalar::none;
        std::optional<std::uint64_t> last; // The bits of its last value.
        SteadyTime wanted;                 // When a request last named it.
    };

    void task_started(std::uint32_t task) override;
    void task_ended(std::uint32_t task) override;
    void modbus_traffic(const runtime::ModbusTraffic& traffic) override;
    void socket_traffic(const runtime::SocketTraffic& traffic) override;
    void hint(const io::Hint& hint) override { hints_.push_back(hint); }
    void forget_if_edited();
    void choose_signals(const std::vector<std::string>& tags);
    void record_signals(Time time);

    std::function<Session&()> session_;
    std::shared_ptr<const ladder::Executable> executable_; // The version that the rest belongs to.
    std::vector<std::shared_ptr<const runtime::Controller>> samples_; // By task.
    std::vector<bool> wants_sample_;                                  // By task.
    SteadyTime next_samples_; // No fresh samples are asked for before this.
    std::map<const ladder::MessageInfo*, Exchange> exchanges_;
    std::vector<Signal> signals_;
    std::deque<TrendPoint> trend_;
    std::uint64_t last_serial_ = 0;
    std::vector<io::Hint> hints_;
};

} // namespace rungtime::tools::api
