// Reads the debugger's command lines, and runs the commands that change something.
#include "tools/workbench/debug/console.hpp"
#include "ladder/source/text.hpp"
#include "tools/workbench/debug/values.hpp"
#include "tools/workbench/session/output_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace rungtime::tools {
namespace {

using ladder::SourceError;
using Point = Stops::Point;

constexpr std::string_view input_name = "<input>";

} // namespace

void DebugConsole::say(const std::string& line) const {
    terminal_.out(ladder::printable(line) + "\n");
}

std::string DebugConsole::prompt() const { return fmt::format("[{}] ", session().when()); }

std::span<const DebugConsole::Command> DebugConsole::commands() {
    static constexpr auto list = std::to_array<Command>({
        {"step", "[N]", "run one instruction", &DebugConsole::step},
        {"next", "[N]", "run to the next rung, in any routine or task", &DebugConsole::next},
        {"over", "[N]", "run this rung, with all that it calls", &DebugConsole::over},
        {"out", "", "run the rest of this routine", &DebugConsole::out},
        {"continue", "", "run to a breakpoint, a watched change, a fault or Ctrl-C",
         &DebugConsole::continue_run},
        {"back", "[N]", "go back N scans", &DebugConsole::back},
        {"break", "ROUTINE:RUNG | when EXPR",
         "stop there, or when that comes true; alone, list them", &DebugConsole::add_break},
        {"watch", "TAG", "report each change", &DebugConsole::add_watch},
        {"delete", "[N]", "remove a breakpoint or watch, or all", &DebugConsole::remove_points},
        {"why", "TAG", "explain its value", &DebugConsole::why},
        {"find", "NAME | --text TEXT", "list its uses, or search the text", &DebugConsole::find},
        {"show", "[ROUTINE[:RUNG]]", "draw it with its power flow", &DebugConsole::show},
        {"tags", "[TEXT]", "list tags and their values", &DebugConsole::tags},
        {"where", "", "the time, and the calls that led here", &DebugConsole::where},
        {"save", "FILE", "write this session as a test", &DebugConsole::save},
        {"help", "", "this list", &DebugConsole::help},
        {"quit", "", "leave", &DebugConsole::quit},
    });
    return list;
}

DebugConsole::DebugConsole(Planner& planner, Defaults defaults, Plan plan, Terminal terminal)
    : planner_(planner), defaults_(std::move(defaults)), terminal_(std::move(terminal)),
      debugger_(std::move(plan), {.say = [this](const std::string& line) { say(line); },
                                  .stopped = [this] { report_position(); },
                                  .take_interrupt = terminal_.take_interrupt}) {}

bool DebugConsole::execute(std::string_view raw_line) {
    line_ = clean_line(raw_line);
    ++line_number;
    try {
        dispatch();
    } catch (const SourceError& error) {
        had_mistake = true;
        terminal_.err(to_string(locate(error, terminal_.interactive ? "" : std::string(input_name),
                                       line_, terminal_.interactive ? 0 : line_number),
                                terminal_.style.colour));
    } catch (const Failure& failure) {
        had_failure = true;
        say(fmt::format("{}: {}, at {}", ladder::trim(failure.action->line.text), failure.what(),
                        session().when()));
        for (const runtime::Probe& operand : failure.action->operands) {
            try {
                say(fmt::format("  {} = {}", operand.text, session().inspector.text(operand)));
            } catch (const runtime::InspectionError& error) {
                say(fmt::format("  {}", error.what()));
            }
        }
    } catch (const std::runtime_error& error) {
        had_mistake = true;
        terminal_.err(fmt::format("error: {}\n", ladder::printable(error.what())));
    }
    return !done_;
}

// Runs `line_` as one of the debugger's commands, or else as a script line. `step`, `next`,
// `continue` and `quit` may be cut to their first letter.
void DebugConsole::dispatch() {
    const std::string_view text = ladder::trim(line_);
    const std::string_view word = text.substr(0, text.find_first_of(" \t"));
    const std::string_view rest = ladder::trim(text.substr(word.size()));
    const auto end = static_cast<std::uint32_t>(line_.size());
    std::vector<std::string_view> names;
    for (const Command& command : commands()) {
        const bool by_initial = word.size() == 1 &&
                                std::string_view("sncq").find(word) != std::string_view::npos &&
                                command.name.starts_with(word);
        if (ladder::same_name(word, command.name) || by_initial ||
            (command.name == "quit" && ladder::same_name(word, "exit"))) {
            (this->*command.run)({end - static_cast<std::uint32_t>(rest.size()), end});
            return;
        }
        names.push_back(command.name);
    }
    Line line = parse_line(line_, names);
    line.number = line_number;
    script_line(line);
}

// Plays a script line. A set-up line instead plans the project again, and starts the run over.
void DebugConsole::script_line(const Line& line) {
    if (line.kind == Line::Kind::blank || line.kind == Line::Kind::test ||
        line.kind == Line::Kind::project) {
        return; // So that a saved test can be piped back in.
    }
    if (!line.is_setup()) {
        debugger_.play(line);
        return;
    }
    if (!debugger_.can_change_setup()) {
        throw SourceError(ladder::whole(line.text), ladder::DiagnosticCode::script,
                          "this line describes the controller, so it must come before any "
                          "scan, breakpoint or watch");
    }
    std::vector<Line> lines = debugger_.plan().lines;
    lines.push_back(line);
    Plan plan = planner_.plan(std::string(input_name), std::move(lines), 0, defaults_);
    for (const ladder::Diagnostic& error : plan.errors) {
        had_mistake = true;
        terminal_.err(to_string(error, terminal_.style.colour));
    }
    if (plan.errors.empty()) {
        debugger_.change_setup(std::move(plan));
    }
}

void DebugConsole::back(Span operand) {
    const std::uint64_t count = parse_count(line_, operand);
    if (!debugger_.back(count)) {
        const std::uint64_t oldest = session().controller().scans();
        terminal_.err(
            oldest == 0
                ? "This is the start of the run: the history goes back no further.\n"
                : fmt::format("The history has run out: scan {} is the oldest that is kept.\n",
                              oldest));
    }
    if (terminal_.interactive && count > 0) {
        report_position();
    }
}

// Reads ROUTINE or ROUTINE:RUNG, and returns their indexes in the executable.
std::pair<std::uint32_t, std::optional<std::uint32_t>>
DebugConsole::find_routine_and_rung(Span operand) const {
    const std::string_view text = operand.of(line_);
    const std::size_t colon = text.rfind(':');
    const bool has_rung = colon != std::string_view::npos && colon + 1 < text.size() &&
                          ladder::is_digit(text[colon + 1]);
    const Span name{operand.begin,
                    has_rung ? operand.begin + static_cast<std::uint32_t>(colon) : operand.end};
    const std::uint32_t routine = find_routine(executable(), line_, name);
    if (!has_rung) {
        return {routine, std::nullopt};
    }
    const std::uint64_t number = parse_count(line_, {name.end + 1, operand.end});
    const ladder::RoutineInfo& info = executable().routines[routine];
    const std::span<const ladder::model::Rung> rungs = info.source->rungs();
    const auto found = std::ranges::find(rungs, number, &ladder::model::Rung::number);
    if (found == rungs.end()) {
        throw SourceError(
            operand, ladder::DiagnosticCode::script,
            fmt::format("{} has no {} {}", info.name, info.is_text() ? "line" : "rung", number),
            rungs.empty() ? "" : fmt::format("its last is {}", rungs.back().number));
    }
    return {routine, info.first_rung + static_cast<std::uint32_t>(found - rungs.begin())};
}

void DebugConsole::add_break(Span operand) {
    const std::string_view text = operand.of(line_);
    if (text.empty()) {
        for (const Point& point : debugger_.stops().points) {
            say(fmt::format("{}  {} {}", point.number,
                            point.kind == Point::Kind::watch ? "watch" : "break", point.text));
        }
        return;
    }
    Point point{.text = std::string(text)};
    if (ladder::same_name(text.substr(0, text.find_first_of(" \t")), "when")) {
        point.kind = Point::Kind::condition;
        point.probe = session().inspector.compile_condition(
            line_, ladder::parse_expression(line_, {operand.begin + 4, operand.end},
                                            ladder::Dialect::script));
    } else {
        const auto [routine, rung] = find_routine_and_rung(operand);
        // A line without code, such as a comment, stands for the next one that has some.
        point.rung = rung.value_or(executable().routines[routine].first_rung);
        const std::size_t end = executable().routines[routine].first_rung +
                                executable().routines[routine].source->rungs().size();
        while (point.rung < end && !executable().rungs[point.rung].compiled) {
            ++point.rung;
        }
        if (point.rung == end) {
            throw SourceError(operand, ladder::DiagnosticCode::script, "nothing runs there");
        }
        point.text = executable().describe_rung(point.rung);
    }
    const int number = debugger_.stops().add(point);
    if (terminal_.interactive) {
        say(fmt::format("Breakpoint {} is set: {}", number, point.text));
    }
}

void DebugConsole::add_watch(Span operand) {
    runtime::Probe probe = session().inspector.compile(line_, operand);
    const int number =
        debugger_.stops().add({.kind = Point::Kind::watch, .text = probe.text, .probe = probe});
    if (terminal_.interactive) {
        say(fmt::format("Watch {} is set: {} = {}", number, probe.text,
                        debugger_.stops().points.back().last));
    }
}

void DebugConsole::remove_points(Span operand) {
    const bool all = operand.begin == operand.end;
    const std::uint64_t number = parse_count(line_, operand);
    if (std::erase_if(debugger_.stops().points,
                      [&](const Point& point) {
                          return all || static_cast<std::uint64_t>(point.number) == number;
                      }) == 0 &&
        !all) {
        throw SourceError(operand, ladder::DiagnosticCode::script,
                          "there is no breakpoint or watch with that number", "'break' lists them");
    }
}

void DebugConsole::save(Span operand) {
    std::string path(operand.of(line_));
    std::erase(path, '"');
    if (path.empty()) {
        throw SourceError(operand, ladder::DiagnosticCode::script,
                          "expected a file's name, such as motor.plctest");
    }
    if (debugger_.was_edited()) {
        throw std::runtime_error(
            "no test could repeat this run, since the page has edited or restarted it");
    }
    std::error_code absent;
    if (std::filesystem::file_size(path, absent) > 0 && !absent && !saved_.contains(path)) {
        throw SourceError(operand, ladder::DiagnosticCode::file,
                          fmt::format("'{}' already exists", path),
                          "choose another name, or remove it first");
    }
    std::size_t left_out = 0;
    const std::string test = debugger_.to_test(path, defaults_, left_out);
    write_file(path, test, true);
    saved_.insert(path);
    if (debugger_.had_mid_scan_input()) {
        terminal_.err(
            "A test cannot stop in mid-scan, so what was set there is set after that scan.\n");
    }
    terminal_.err(fmt::format(
        "Saved {}{}\n", ladder::printable(path),
        left_out == 0
            ? ""
            : fmt::format(", with {} line(s) commented out that do not hold between whole scans",
                          left_out)));
}

} // namespace rungtime::tools
