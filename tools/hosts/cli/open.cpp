// `rungtime open`: shows a project, or the start page, in the user's browser.
#include "io/platform/files/files.hpp"
#include "io/platform/process/desktop.hpp"
#include "io/platform/process/interrupts.hpp"
#include "ladder/source/text.hpp"
#include "tools/hosts/cli/setup.hpp"
#include "tools/hosts/cli/terminal.hpp"
#include "tools/hosts/cli/web_run.hpp"
#include "tools/hosts/http/start_page.hpp"

#include <fmt/format.h>

#include <thread>

namespace rungtime::tools {
namespace {

// A browser keeps each address's storage apart, so the start page must come back at the same one.
constexpr const char* start_page_port = "18650";

int open_project(RunOptions options) {
    api::Source source{options.setup,
                       ladder::read_file(options.setup.project, ladder::limits::file_bytes)};
    Planner planner;
    Plan plan = api::plan_to_open(planner, source);
    check_plan(plan);
    options.setup = source.setup;
    options.web = options.web.empty() ? "0" : options.web;
    return run_in_debugger(options, planner, std::move(plan), std::move(source));
}

// Takes the lock that shows that a rungtime serves the start page at the usual port. Returns false
// if another has it. Where no lock can be made, it goes on without one.
bool claim_usual_port(std::optional<io::platform::FileLock>& lock) {
    using Error = io::platform::FileLock::Error;
    try {
        lock.emplace(std::filesystem::temp_directory_path() / "rungtime-open.lock");
    } catch (const Error& error) {
        return error.kind != Error::Kind::already_held;
    } catch (const std::filesystem::filesystem_error&) { // NOLINT(bugprone-empty-catch)
    }
    return true;
}

int open_start_page(const RunOptions& options) {
    std::optional<io::platform::FileLock> lock;
    std::optional<http::StartPage> page;
    if (!options.web.empty()) {
        page.emplace(options.web);
    } else if (!claim_usual_port(lock)) {
        const std::string address = fmt::format("http://127.0.0.1:{}/", start_page_port);
        tell("another window is running rungtime already, and its page is at " + address);
        if (options.browser && !io::platform::open_in_browser(address)) {
            tell("no browser could be started, so open that address yourself");
        }
        return exit_status::success;
    } else {
        try {
            page.emplace(start_page_port);
        } catch (const io::SetupError& error) {
            lock.reset();
            tell(fmt::format("{}; so it gets another address, where your browser will not show "
                             "the work that it kept before",
                             error.what()));
            page.emplace("0");
        }
    }
    io::platform::catch_interrupts();
    announce(page->address(), options);
    while (!io::platform::take_interrupt()) {
        page->keep_time();
        std::this_thread::sleep_for(api::Driver::tick);
    }
    return exit_status::success;
}

} // namespace

int open_command(RunOptions options) {
    return options.setup.project.empty() ? open_start_page(options)
                                         : open_project(std::move(options));
}

} // namespace rungtime::tools
