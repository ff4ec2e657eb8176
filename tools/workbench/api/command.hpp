// What the page can tell a running controller to do.
#pragma once

#include <cstdint>
#include <string>
#include <variant>

namespace rungtime::tools::api {
namespace command {

// These work under either clock.
struct Set {
    std::string assignment; // TAG = VALUE
};
struct Force {
    std::string assignment;
};
struct Unforce {
    std::string tag;
};
struct Restart {}; // Goes back to Run after a major fault.
struct Run {};     // Resumes after a pause.

// These need the virtual clock. The first four leave the run paused.
struct Pause {};
struct NextRung {}; // Runs to the start of the next rung.
struct Scan {};     // Runs to the end of a scan.
struct Back {
    std::uint64_t scans = 1;
};
struct SetSpeed {
    double speed = 1; // Virtual seconds for each real one, from 0.001 to 100.
};
struct StartOver {}; // Begins the run again, from the starting values.
struct Why {
    std::string tag; // The tag whose value is to be explained.
};

} // namespace command

using Command = std::variant<command::Set, command::Force, command::Unforce, command::Restart,
                             command::Run, command::Pause, command::NextRung, command::Scan,
                             command::Back, command::SetSpeed, command::StartOver, command::Why>;

} // namespace rungtime::tools::api
