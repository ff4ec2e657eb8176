// The program's commands and their options. command_line.cpp fills in the options, and each command
// is defined in the file of its name. A field is named after its option, and an empty string means
// that the option was not given.
#pragma once

#include "tools/hosts/modbus/jobs.hpp"
#include "tools/workbench/script/plan.hpp"

namespace rungtime::tools {

namespace exit_status {
constexpr int success = 0;
constexpr int failed = 1;   // A test, check, --until or request failed; no match; a difference.
constexpr int unusable = 2; // Wrong usage, or the project did not load.
constexpr int faulted = 3;  // A major fault stopped the controller.
} // namespace exit_status

// The options that `run`, `demo`, `open`, `step` and `trace` share.
struct RunOptions {
    Defaults setup; // The project, its devices and its servers.
    std::vector<std::string> sets;
    std::vector<std::string> prints;
    std::vector<std::string> watches;
    std::optional<Duration> length; // --for
    std::string until;
    bool until_is_optional = false; // The run succeeds even if `until` never holds.
    bool virtual_time = false;
    bool stats = false;
    std::string pcap;
    std::string web;
    std::string state;
    Duration save_interval = std::chrono::seconds{1};
    bool reload = false;
    bool realtime = false;
    bool browser = false; // The page is opened in the user's browser.
};

// How `show` and `step` draw rungs as text.
struct DrawingOptions {
    bool ascii = false;
    int width = 0; // In columns. 0 means the terminal's width.
};

struct CheckOptions {
    std::vector<std::string> projects;
    std::vector<std::string> allowed; // The codes of the warnings to leave out.
    bool json = false;
};

struct ShowOptions {
    std::string project;
    std::string routine;
    std::string svg;
    bool bytecode = false;
    DrawingOptions drawing;
};

struct FindOptions {
    std::string project;
    std::string what;
    bool text = false;
    bool json = false;
};

struct DiffOptions {
    std::string old_project;
    std::string new_project;
    std::string html;
    bool comments = false;
    bool values = false;
    bool json = false;
};

struct TraceOptions {
    std::vector<std::string> tags;
    std::string vcd;
    std::string svg;
    std::string script;
    bool rungs = false;
    bool frames = false;
};

struct TestOptions {
    std::vector<std::string> paths;
    std::vector<std::string> projects;             // Submissions to mark.
    Duration time_limit = std::chrono::minutes{1}; // Processor time for each submission.
    std::string filter;
    std::string junit;
    std::string lcov;
    std::string pcap;
    unsigned jobs = 0; // 0 means one for each core.
    std::uint64_t max_survivors = UINT64_MAX;
    bool coverage = false;
    bool mutate = false;
    Defaults setup; // What every test starts from.
};

struct LearnOptions {
    std::string lesson;
    std::string folder;
    bool solution = false;
};

struct DeviceCommandOptions {
    std::string spec; // KIND[,KEY=VALUE]...
    std::vector<std::string> listens;
    io::ServerSettings server;
    std::string pcap;
    bool stats = false;
};

struct ModbusOptions {
    std::string endpoint;
    ModbusArguments arguments;
    std::optional<std::uint8_t> unit;
    Duration timeout = std::chrono::seconds{2};
    std::optional<Duration> poll;
    std::uint64_t times = 0; // How many polls to make. 0 means no limit.
    std::string pcap;
    bool frames = false;
    bool json = false;
    bool stats = false;
};

// Each command prints its results and returns the exit status. If it cannot go on, it throws
// ReportedError, or another exception whose message run_command_line() prints.
int run_command(RunOptions options);
int demo_command(RunOptions options);
int open_command(RunOptions options);
int step_command(const RunOptions& options, const DrawingOptions& drawing);
int trace_command(RunOptions options, const TraceOptions& trace);
int check_command(const CheckOptions& options);
int show_command(const ShowOptions& options);
int find_command(const FindOptions& options);
int diff_command(const DiffOptions& options);
int test_command(const TestOptions& options);
int mark_command(TestOptions options); // `test --project`
int learn_command(const LearnOptions& options);
int device_command(const DeviceCommandOptions& options);
int modbus_command(const ModbusOptions& options, Job (*make_job)(const ModbusArguments&));
int convert_command(const ModbusOptions& options); // `modbus convert`, in modbus.cpp.
int new_command(const std::string& folder);
int instructions_command();

// Parses the arguments, runs the command that they name, and returns the exit status. It prints any
// exception as an error, and returns exit_status::unusable for it.
int run_command_line(int argc, const char* const* argv);

} // namespace rungtime::tools
