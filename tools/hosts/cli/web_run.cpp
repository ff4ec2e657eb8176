// The loops that serve the page beside a run.
#include "tools/hosts/cli/web_run.hpp"

#include "io/platform/process/desktop.hpp"
#include "io/platform/process/interrupts.hpp"
#include "ladder/source/text.hpp"
#include "tools/hosts/cli/start_debugger.hpp"

#include <fmt/format.h>

namespace rungtime::tools {
namespace {

using namespace std::chrono_literals;

constexpr Duration poll_interval = 10ms;

} // namespace

void announce(const std::string& address, const RunOptions& options) {
    tell("the page is at " + address);
    if (address.find("token=") != std::string::npos) {
        tell("whoever has that address can change the project, and it travels unencrypted");
    }
    if (options.browser) {
        tell(io::platform::open_in_browser(address)
                 ? "it opens in your browser, and works until you press Ctrl-C or close this window"
                 : "no browser could be started, so open that address yourself; Ctrl-C ends it");
    }
}

Plan plan_project(Planner& planner, const RunOptions& options, api::Source& source) {
    source.setup = options.setup;
    if (!source.files && (options.reload || !options.web.empty())) {
        source.bytes = ladder::read_file(options.setup.project, ladder::limits::file_bytes);
    }
    if (!source.bytes.empty()) {
        planner.provide(options.setup.project, source.bytes);
    }
    Plan plan = planner.plan({}, {}, 0, options.setup);
    check_plan(plan);
    return plan;
}

void run_with_page(ProjectRun& run, const RunOptions& options, api::Source source) {
    Session& session = run.session;
    api::Driver driver(session, [&](runtime::OnlineEdit& edit) {
        check_options(edit.controller.shared_executable(), options);
        run.apply(edit);
    });
    http::Page page(options.web, std::move(source), driver);
    const std::function<void()> earlier_hook = run.between_scans;
    const auto detach_page = [&](ProjectRun* ended) {
        ended->log.next_listener = nullptr;
        ended->between_scans = earlier_hook;
    };
    const std::unique_ptr<ProjectRun, decltype(detach_page)> on_exit(&run, detach_page);
    run.log.next_listener = &driver.listener();
    run.between_scans = [&] {
        if (earlier_hook) {
            earlier_hook();
        }
        page.mailbox.serve();
    };
    announce(page.address(), options);
    const auto waits_for_restart = [&] {
        run.interrupted = run.interrupted || io::platform::take_interrupt();
        return session.controller().halt() && !run.interrupted && !options.length &&
               options.until.empty();
    };
    for (run.scan_until_stopped(); waits_for_restart();) {
        tell(fmt::format(
            "major fault {}; the page can restart the controller, and Ctrl-C ends the run",
            session.controller().describe(*session.controller().halt())));
        while (waits_for_restart()) {
            session.serve_network(session.now() + poll_interval);
            run.work_between_scans();
        }
        if (!run.interrupted) {
            run.scan_until_stopped();
        }
    }
}

DebuggerPage::DebuggerPage(Debugger& debugger, const RunOptions& options, api::Source source,
                           bool running)
    : driver_(debugger, running), page_(options.web, std::move(source), driver_) {
    announce(page_.address(), options);
}

void DebuggerPage::poll(Time end) {
    page_.mailbox.serve(api::Driver::tick);
    driver_.keep_time(end);
}

void DebuggerPage::execute(const std::function<void()>& work) {
    page_.mailbox.call([&] {
        driver_.forget_position();
        work();
    });
}

int run_in_debugger(const RunOptions& options, Planner& planner, Plan plan, api::Source source) {
    if (!options.state.empty() || !options.pcap.empty() || options.stats || options.reload ||
        !options.until.empty() || !options.setup.rig.servers.endpoints.empty()) {
        throw std::runtime_error(
            "under the virtual clock the page can go back in time, so --web does "
            "not go with --state, --reload, --serve, --pcap, --stats or --until");
    }
    const auto console = start_debugger(planner, options, std::move(plan), {}, false);
    Debugger& debugger = console->debugger();
    io::platform::catch_interrupts();
    {
        DebuggerPage page(debugger, options, std::move(source), true);
        const Time end = options.length.value_or(io::never);
        const auto has_ended = [&] {
            return options.length &&
                   (debugger.cursor() >= end || debugger.session().controller().halt());
        };
        while (!io::platform::take_interrupt() && !has_ended()) {
            page.poll(end);
            static_cast<void>(std::fflush(stdout));
        }
    }
    for (const std::string& tag : options.prints) {
        console->execute("print " + tag);
    }
    return debugger.session().controller().halt() ? exit_status::faulted : exit_status::success;
}

} // namespace rungtime::tools
