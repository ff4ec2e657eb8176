// Serves the page of --web beside a run, either in real time or on the debugger.
#pragma once

#include "tools/hosts/cli/project_run.hpp"
#include "tools/hosts/http/page.hpp"
#include "tools/workbench/debug/console.hpp"

namespace rungtime::tools {

// Prints the page's address, and opens it in the user's browser if the options ask for that.
void announce(const std::string& address, const RunOptions& options);

// Loads the project and reports its problems. Throws ReportedError if it cannot run. The page and
// --reload must know exactly which bytes are running, so if either is wanted, the bytes are kept in
// `source`. A built-in project comes with its bytes already there.
Plan plan_project(Planner& planner, const RunOptions& options, api::Source& source);

// Scans in real time until the run stops, and serves the page between scans. After a major fault,
// unless --for or --until was given, it goes on serving the page, which can restart the controller.
void run_with_page(ProjectRun& run, const RunOptions& options, api::Source source);

// Serves the page for a debugger. It keeps the virtual clock in step with the real one, at the
// speed that the page chooses.
class DebuggerPage {
  public:
    // Starts to listen, and prints the address. The clock starts paused unless `running`. Throws
    // io::SetupError.
    DebuggerPage(Debugger& debugger, const RunOptions& options, api::Source source, bool running);

    // Call this in a loop, on the thread that owns the debugger. It waits up to 10 ms for one
    // request, serves it, and advances the virtual clock by what is due, but not past `end`.
    void poll(Time end = io::never);

    // These are for another thread. Each has the polling thread do `work`, and waits for it. Use
    // execute() if the work may move the debugger, and inspect() if it only reads.
    void inspect(const std::function<void()>& work) { page_.mailbox.call(work); }
    void execute(const std::function<void()>& work);

  private:
    api::Driver driver_;
    http::Page page_;
};

// Carries out `run` or `demo` with --virtual --web, on a debugger so that the page can go back in
// time. Returns the exit status. Throws std::runtime_error for an option that cannot be combined
// with that.
int run_in_debugger(const RunOptions& options, Planner& planner, Plan plan, api::Source source);

} // namespace rungtime::tools
