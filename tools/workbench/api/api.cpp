// The routes about one run and its project.
#include "tools/workbench/api/api.hpp"

#include "ladder/source/text.hpp"
#include "ladder/syntax/literal.hpp"
#include "tools/workbench/api/base64.hpp"
#include "tools/workbench/api/compare_routes.hpp"
#include "tools/workbench/api/edits/edits.hpp"
#include "tools/workbench/api/edits/properties.hpp"
#include "tools/workbench/api/edits/recorded_test.hpp"
#include "tools/workbench/api/edits/script_files.hpp"
#include "tools/workbench/api/project_tests.hpp"
#include "tools/workbench/api/search_routes.hpp"
#include "tools/workbench/api/views/views.hpp"

#include <fmt/format.h>

#include <atomic>
#include <filesystem>
#include <map>
#include <random>

namespace rungtime::tools::api {
namespace {

// The command that a request names. Throws std::runtime_error if there is no such command.
Command read_command(const Json& request) {
    const std::string verb = request.at("verb");
    const std::string text = request.value("text", "");
    const std::string cleaned(ladder::trim(clean_line(text)));
    const std::map<std::string_view, Command> simple_commands = {
        {"set", command::Set{text}},
        {"force", command::Force{text}},
        {"unforce", command::Unforce{text}},
        {"restart", command::Restart{}},
        {"start over", command::StartOver{}},
        {"run", command::Run{}},
        {"pause", command::Pause{}},
        {"rung", command::NextRung{}},
        {"scan", command::Scan{}},
        {"why", command::Why{cleaned}}};
    if ((!simple_commands.contains(verb) && verb != "back" && verb != "speed") ||
        text.find_first_of("\r\n") != std::string::npos) {
        throw std::runtime_error("there is no such command");
    }
    if (simple_commands.contains(verb)) {
        return simple_commands.at(verb);
    }
    if (verb == "back") {
        return command::Back{parse_count(cleaned, ladder::whole(cleaned))};
    }
    // The driver refuses a speed of 0.
    return command::SetSpeed{ladder::parse_float<double>(ladder::trim(text)).value_or(0)};
}

} // namespace

// The routes themselves, kept out of the header so that hosts need no JSON library. Each takes the
// request, and returns the answer or throws to refuse.
class Api::Routes {
  public:
    Routes(Source source, Driver& driver, Threading threading)
        : driver_(driver), threading_(std::move(threading)),
          draft_(std::move(source), driver.session().controller().shared_executable()) {}

    // Null if there is no such route.
    Json answer(std::string_view route, const Json& request) {
        if (route == "command") {
            return command(request);
        }
        if (route == "test") {
            return test();
        }
        if (route == "progress") {
            cancelled_ = cancelled_ || request.value("cancel", false);
            return {{"done", tests_done_.load()}, {"total", tests_total_.load()}};
        }
        if (route == "why") {
            return why(request);
        }
        if (route == "host") {
            return {{"start_page", false}};
        }
        Json result;
        threading_.exclusively([&] { result = answer_from_draft(route, request); });
        return result;
    }

    void restore_draft(std::string bytes) { draft_.change({std::move(bytes), draft_.scripts()}); }

    std::atomic<bool> stopping = false; // Makes the project's tests give up.

  private:
    Json answer_from_draft(std::string_view route, const Json& request) {
        if (route == "state") {
            return state(request);
        }
        if (route == "tags") {
            return tag_rows(*draft_.compiled().executable, request);
        }
        if (route == "find") {
            return find_route(draft_, request);
        }
        if (route == "diff") {
            return diff_route(draft_, request);
        }
        if (route == "check") {
            return check_edit(draft_, request);
        }
        if (route == "edit" || route == "project" || route == "properties") {
            follow_scripts_if_listed();
        }
        if (route == "properties") {
            return properties(draft_, request);
        }
        if (route == "download") {
            return {{"bytes",
                     io::modbus::hex({reinterpret_cast<const std::uint8_t*>(draft_.bytes().data()),
                                      draft_.bytes().size()})}};
        }
        if (route == "edit") {
            return edit(request);
        }
        if (route == "picture") {
            return picture(draft_.source(), request.at("path"));
        }
        if (route == "files") {
            return files();
        }
        return route == "project" ? outline(draft_) : Json();
    }

    // Gives the `open` request that would bring the project back as it is now.
    [[nodiscard]] Json files() const {
        const Source& source = draft_.source();
        if (!source.files) {
            throw std::runtime_error("this project's files are on disk");
        }
        const Files saved = with_changes(
            *source.files, changes_between(scripts_beside(source), draft_.saved_scripts()));
        Json result = {{"project", source.setup.project}, {"files", files_to_json(saved)}};
        result["files"][source.setup.project] = to_base64(draft_.saved_bytes());
        if (draft_.bytes() != draft_.saved_bytes()) {
            result["draft"] = to_base64(draft_.bytes());
        }
        if (draft_.scripts() != draft_.saved_scripts()) {
            result["draft_scripts"] =
                files_to_json(changes_between(draft_.saved_scripts(), draft_.scripts()));
        }
        return result;
    }

    // Starts an explanation, cancels it, or says how far it has come.
    Json why(const Json& request) {
        Driver::WhyStatus status;
        threading_.on_scan_thread([&] {
            if (request.value("cancel", false)) {
                driver_.cancel_why();
                return;
            }
            if (request.contains("tag")) {
                driver_.start_why(request.at("tag"));
            }
            status = driver_.why_status();
        });
        return {{"said", status.text ? Json(*status.text) : Json()}, {"percent", status.percent}};
    }

    Json state(const Json& request) {
        const SampleRequest wanted{request.value("trend", std::vector<std::string>{}),
                                   request.value("trend_after", std::uint64_t{}),
                                   request.contains("message")};
        std::optional<RunSnapshot> taken;
        std::uint32_t starts = 0;
        threading_.on_scan_thread([&] {
            taken.emplace(driver_.snapshot(wanted));
            starts = driver_.starts();
        });
        const RunSnapshot& snapshot = taken.value();
        draft_.follow_reload(snapshot.controller.shared_executable());
        Json result = run_state(request, snapshot, replica_, draft_);
        result["run"] = run_id_ + starts;
        return result;
    }

    Json command(const Json& request) {
        Command wanted;
        try {
            wanted = read_command(request);
        } catch (const ladder::SourceError&) {
            // `back` pauses the run, or is refused in real time, even if its count is no number.
            threading_.on_scan_thread([&] { driver_.perform(command::Pause{}); });
            throw;
        }
        std::string said;
        threading_.on_scan_thread([&] { said = driver_.perform(wanted); });
        return {{"said", said}};
    }

    void follow_scripts_if_listed() {
        try {
            draft_.follow_scripts();
        } catch (const std::filesystem::filesystem_error&) { // NOLINT(bugprone-empty-catch)
            // The rest of the page still works, and Run tests gives the cause.
        }
    }

    // An edit names the revision of the draft that it was made on. It is refused if the draft has
    // changed since, because its indexes might then mean other rungs.
    Json edit(const Json& request) {
        if (request.at("revision") != draft_.revision()) {
            throw std::runtime_error(
                "the project has changed meanwhile, in another tab or on disk; try again");
        }
        const std::string action = request.at("action");
        std::vector<std::string> losses;
        std::vector<std::string> notes;
        Json place = Json::object();
        if (action == "undo" || action == "redo") {
            const auto before = draft_.compiled().executable;
            action == "undo" ? draft_.undo() : draft_.redo();
            place = first_changed_place(*before, *draft_.compiled().executable,
                                        request.value("routine", ""));
        } else if (action == "revert") {
            draft_.revert();
        } else if (action == "save") {
            draft_.save();
        } else if (action == "apply") {
            losses = apply(notes);
        } else {
            Editing editing(draft_);
            if (action == "record test") {
                std::optional<Recording> recording;
                threading_.on_scan_thread([&] { recording = driver_.recording(); });
                add_recorded_test(editing, request, recording.value());
            } else {
                make_edit(editing, request);
            }
            draft_.change(editing.version(), request.value("verify", editing.wants_verifying));
            notes = editing.notes;
        }
        return {
            {"project", outline(draft_)}, {"losses", losses}, {"notes", notes}, {"place", place}};
    }

    // Puts the draft into the running controller, and lists the tag values that could not be
    // carried over. The slow preparation is done on the calling thread, so that the scans are not
    // held up. Other devices need a new run.
    std::vector<std::string> apply(std::vector<std::string>& notes) {
        draft_.require_runnable();
        if (draft_.has_new_devices() && driver_.is_virtual()) {
            const auto executable = draft_.compiled().executable;
            threading_.on_scan_thread([&] { driver_.start_over(executable, draft_.devices()); });
            draft_.note_applied();
            notes.emplace_back("The devices have changed, so the run has started over.");
            return {};
        }
        if (draft_.has_new_devices()) {
            notes.emplace_back("In real time, the run keeps the devices that --device gave it.");
        }
        std::shared_ptr<const ladder::Executable> running;
        threading_.on_scan_thread(
            [&] { running = driver_.session().controller().shared_executable(); });
        const Rig& rig = draft_.source().setup.rig;
        runtime::OnlineEdit change(running, draft_.compiled().executable, rig.servers);
        threading_.on_scan_thread([&] { driver_.apply(change); });
        draft_.note_applied();
        return change.carry.losses();
    }

    // Runs the project's tests on a copy of the draft, so that other requests are answered
    // meanwhile.
    Json test() {
        if (testing_.exchange(true)) {
            throw std::runtime_error("the tests are running already");
        }
        const auto release = [](std::atomic<bool>* flag) { *flag = false; };
        const std::unique_ptr<std::atomic<bool>, decltype(release)> at_the_end(&testing_, release);
        cancelled_ = false;
        tests_total_ = 0;
        Source source;
        threading_.exclusively([&] {
            draft_.require_runnable();
            draft_.follow_scripts();
            source = draft_.source();
        });
        Json results = Json::array();
        const auto keep_going = [&] { return !stopping && !cancelled_; };
        const auto on_progress = [&](std::size_t done, std::size_t total) {
            threading_.on_progress(tests_done_ = done, tests_total_ = total);
        };
        for (const TestResult& each : run_project_tests(source, keep_going, on_progress)) {
            results.push_back({{"file", each.file},
                               {"name", each.name},
                               {"passed", each.passed},
                               {"report", each.report}});
        }
        return {{"results", results}};
    }

    Driver& driver_;
    Threading threading_;
    // Sent with each state. If it changes, the page knows that the run has started again.
    std::uint32_t run_id_ = std::random_device{}();
    Draft draft_; // This and the next are used only inside `threading_.exclusively`.
    Replica replica_;
    std::atomic<bool> testing_ = false;
    std::atomic<bool> cancelled_ = false; // These three are about the latest `test` request.
    std::atomic<std::size_t> tests_done_ = 0;
    std::atomic<std::size_t> tests_total_ = 0;
};

Api::Api(Source source, Driver& driver, Threading threading)
    : routes_(std::make_unique<Routes>(std::move(source), driver, std::move(threading))) {}

Api::~Api() = default;

void Api::restore_draft(std::string bytes) { routes_->restore_draft(std::move(bytes)); }

void Api::stop_tests() { routes_->stopping = true; }

Answer Api::answer(std::string_view route, std::string_view request) {
    return respond(request, [&](const Json& asked) { return routes_->answer(route, asked); });
}

} // namespace rungtime::tools::api
