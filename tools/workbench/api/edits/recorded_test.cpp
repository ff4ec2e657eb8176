// Plays the recorded lines in a fresh session, and keeps those that hold there.
#include "tools/workbench/api/edits/recorded_test.hpp"

#include "ladder/source/text.hpp"
#include "tools/workbench/api/edits/script_files.hpp"
#include "tools/workbench/test/runner.hpp"

#include <fmt/format.h>

namespace rungtime::tools::api {
namespace {

constexpr std::chrono::seconds longest_replay{20}; // Of real time.

// The top of a new script, which gives its tests the machine of the run.
std::string header_for_run(const Source& source, const Rig& rig) {
    std::string text = project_line(source) + "\n";
    for (const std::string& device : rig.devices) {
        text += fmt::format("device {}\n", device);
    }
    if (rig.pace.scan_time != runtime::Pace{}.scan_time) {
        text += fmt::format("scan-time {}\n", format_duration(rig.pace.scan_time));
    }
    if (rig.pace.rung_time != runtime::Pace{}.rung_time) {
        text += fmt::format("rung-time {}\n", format_duration(rig.pace.rung_time));
    }
    if (rig.seed != 0) {
        text += fmt::format("seed {}\n", rig.seed);
    }
    return text + (source.setup.skip_unsupported ? "skip-unsupported\n" : "");
}

// Plays a test's lines as they are written, after those of its script's header.
class TestWriter {
  public:
    explicit TestWriter(const Plan& header) : session_(header.executable, header.rig) {
        player_.after_task = [in_time = until_deadline(longest_replay, [] { return true; })](
                                 bool /*settled*/) { return in_time(); };
        std::ranges::for_each(header.actions, [&](const Action& each) { player_.play(each); });
    }

    // Throws Failure if an `always` line stops holding.
    void write(const Recording& recording) {
        Duration now{};
        for (const RecordedStep& step : recording.steps) {
            if (step.at > now && !session_.controller().halt()) {
                run(step.at - std::exchange(now, step.at), recording.fault);
            }
            for (const std::string& check : step.checks) {
                ++(add_if_it_holds(check) ? checks : left_out);
            }
            if (!step.input.empty() && !add_if_it_holds(step.input)) {
                ++left_out;
            }
        }
    }

    std::vector<std::string> lines;
    std::size_t checks = 0;
    std::size_t left_out = 0;

  private:
    bool play(const std::string& line) {
        const bool complete = player_.play(bind_action(parse_line(clean_line(line)), session_));
        lines.push_back("  " + line);
        return complete;
    }

    bool add_if_it_holds(const std::string& line) {
        try {
            return play(line);
        } catch (const std::runtime_error&) {
            return false;
        }
    }

    void run(Duration duration, const std::optional<runtime::Fault>& seen) {
        const bool complete = play("run " + format_duration(duration));
        const auto& halt = session_.controller().halt();
        if (halt && seen == halt->fault) {
            play(fmt::format("expect fault {}/{}", halt->fault.type, halt->fault.code));
            ++checks;
        } else if (halt) {
            throw std::runtime_error("from its starting values, the test ends in major fault " +
                                     session_.controller().describe(*halt));
        } else if (!complete) {
            throw std::runtime_error(
                fmt::format("the run takes more than {} s to repeat; start over, and do less",
                            longest_replay.count()));
        }
    }

    Session session_;
    Player player_{session_};
};

Plan plan_header(const Source& source, const std::string& name, const std::string& bytes) {
    const Script script = parse_script(bytes, name);
    Planner planner;
    planner.provide(source.setup.project, source.bytes);
    Plan plan = planner.plan(name, script.header, script.header.size(), {source.setup.project});
    const std::vector<ladder::Diagnostic>& errors =
        script.errors.empty() ? plan.errors : script.errors;
    if (!errors.empty()) {
        throw std::runtime_error(fmt::format("{} does not load: {}", name, errors.front().message));
    }
    return plan;
}

} // namespace

void add_recorded_test(Editing& editing, const Json& request, const Recording& recording) {
    const std::string title(ladder::trim(request.at("name").get<std::string>()));
    const std::string title_line = fmt::format("test \"{}\"", title);
    if (title.empty() || ladder::printable(title) != title ||
        title.find('"') != std::string::npos) {
        throw std::runtime_error("a test needs a name, on one line and with no double quotes");
    }
    if (!editing.draft().is_applied()) {
        throw std::runtime_error("the edits have not run yet; press Apply, and try them first");
    }
    const std::string name = request.at("script");
    std::string bytes = bytes_in(editing.scripts(), name);
    if (bytes.empty()) {
        check_new_script_name(editing.source(), editing.draft().saved_scripts(), name);
        bytes = header_for_run(editing.source(), recording.rig);
    }
    TestWriter writer(plan_header(editing.source(), name, bytes));
    try {
        writer.write(recording);
    } catch (const Failure& failure) {
        throw std::runtime_error(fmt::format("the test would fail in {}, at: {}", name,
                                             ladder::trim(failure.action->line.text)));
    }
    if (writer.checks == 0) {
        throw std::runtime_error(
            writer.left_out == 0 ? "no value has changed yet, so a test would have nothing to check"
                                 : "from its starting values the project does not do the same; "
                                   "start over, and do it again");
    }
    if (writer.left_out > 0) {
        editing.notes.push_back(fmt::format(
            "{} of its lines did not hold from the starting values, and were left out.{}",
            writer.left_out, recording.began_late ? " Start over first, to keep them all." : ""));
    }
    std::vector<std::string> lines = script_lines(bytes);
    lines.insert(lines.end(), lines.back().empty() ? 0 : 1, "");
    lines.push_back(title_line);
    lines.insert(lines.end(), writer.lines.begin(), writer.lines.end());
    lines.emplace_back();
    editing.scripts()[name] = script_bytes(lines, bytes);
}

} // namespace rungtime::tools::api
