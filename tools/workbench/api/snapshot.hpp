// A copy of everything that the page shows of a run. It is taken on the scans' thread, and read on
// any other.
#pragma once

#include "tools/workbench/session/flow.hpp"
#include "tools/workbench/session/session.hpp"

#include <map>

namespace rungtime::tools::api {

// Which clock the run has, and how the page has set it.
struct ClockState {
    bool is_virtual = false;
    bool running = true; // Only a virtual clock can be paused.
    double speed = 1;    // Virtual seconds for each real one.
};

// Where a run is paused, and the power flow up to there.
struct PausedPosition {
    std::vector<SiteFlow> flows;       // By site.
    std::optional<std::uint32_t> site; // The instruction that runs next, in mid-scan.
    InstanceFlows by_instance;
};

// The latest request and reply of one message.
struct Exchange {
    std::string path;
    std::string summary; // For a socket service, which has no frames.
    Time time{};
    std::uint64_t count = 0; // How many times the message has ended.
    io::Framing framing = io::Framing::mbap;
    std::string error; // Empty unless the latest attempt failed.
    std::optional<io::modbus::Frame> request;
    std::optional<io::modbus::Frame> reply;
    // The reply before that one, kept because logic may not have acted on the latest yet.
    std::optional<io::modbus::Frame> previous_reply;
    std::uint32_t offset = 0; // The element of the message's buffer at which its data starts.
};

// One change of a tag in the trend.
struct TrendPoint {
    std::uint64_t serial = 0; // Counts all points, so that the page can ask only for later ones.
    std::string tag;
    Time time{};
    double value = 0;
};

// The state of one simulated device, by name.
struct DeviceView {
    std::string name;
    std::string kind;
    std::vector<std::pair<std::string, double>> values;
};

// A run at one moment. Its MessageInfo pointers point into the controller's executable.
struct RunSnapshot {
    runtime::Controller controller;
    Time time{};
    ClockState clock;
    std::shared_ptr<const PausedPosition> paused; // Null while the clock runs.
    // By task: a copy of the controller as the task recently started, or null. Running the task
    // again in that copy gives its power flow, so the real scan need not be observed.
    std::vector<std::shared_ptr<const runtime::Controller>> samples;
    std::vector<DeviceView> devices;
    std::map<const ladder::MessageInfo*, Exchange> exchanges; // Empty unless they were asked for.
    std::vector<std::pair<const ladder::MessageInfo*, std::string>> message_errors;
    std::vector<TrendPoint> trend;
    std::vector<io::Hint> hints; // Advice about connections that failed or were not allowed.
};

} // namespace rungtime::tools::api
