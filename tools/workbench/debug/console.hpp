// The debugger's command line, without a terminal: lines go in, and text comes out.
#pragma once

#include "tools/workbench/debug/debugger.hpp"
#include "tools/workbench/draw/render.hpp"

#include <set>

namespace rungtime::tools {

// Parses command lines, calls the Debugger that it owns, and prints the results.
class DebugConsole {
  public:
    // What the host provides.
    struct Terminal {
        std::function<void(std::string_view)> out; // Writes to standard output.
        std::function<void(std::string_view)> err; // Writes to standard error.
        std::function<bool()> take_interrupt;      // Whether Ctrl-C has come since the last call.
        bool interactive = false; // The lines come from a person, and not from a pipe.
        TextStyle style;
        int width = 100; // Of drawings, in characters.
    };

    // `plan` is the project with no script lines yet. Lines that change the set-up are planned with
    // `planner`, on top of `defaults`.
    DebugConsole(Planner& planner, Defaults defaults, Plan plan, Terminal terminal);

    // Runs one line, and reports any mistake in it. False after `quit`.
    bool execute(std::string_view raw_line);

    // For tab completion: the commands or names that start with `word`, the last word of `line`.
    [[nodiscard]] std::vector<std::string> completions(std::string_view line,
                                                       std::string_view word) const;
    [[nodiscard]] std::string prompt() const;
    [[nodiscard]] Debugger& debugger() { return debugger_; }

    std::uint32_t line_number = 0; // Of the last line, for error messages.
    bool had_mistake = false;      // Some line was invalid, or could not be carried out.
    bool had_failure = false;      // Some expectation did not hold.

  private:
    struct Command {
        std::string_view name;
        std::string_view operands;
        std::string_view help;
        void (DebugConsole::*run)(Span operand); // The operand is a part of `line_`.
    };
    static std::span<const Command> commands();

    [[nodiscard]] Session& session() const { return debugger_.session(); }
    [[nodiscard]] const ladder::Executable& executable() const {
        return *debugger_.plan().executable;
    }
    void say(const std::string& line) const;

    // console.cpp: reading a line, and the commands that change something.
    void dispatch();
    void script_line(const Line& line);
    [[nodiscard]] std::pair<std::uint32_t, std::optional<std::uint32_t>>
    find_routine_and_rung(Span operand) const;
    void step(Span count) {
        debugger_.step(Stops::StepMode::instruction, parse_count(line_, count));
    }
    void next(Span count) { debugger_.step(Stops::StepMode::rung, parse_count(line_, count)); }
    void over(Span count) { debugger_.step(Stops::StepMode::over, parse_count(line_, count)); }
    void out(Span count) { debugger_.step(Stops::StepMode::out, parse_count(line_, count)); }
    void continue_run(Span /*operand*/) { debugger_.continue_run(); }
    void back(Span operand);
    void add_break(Span operand);
    void add_watch(Span operand);
    void remove_points(Span operand);
    void save(Span operand);
    void quit(Span /*operand*/) { done_ = true; }

    // console_views.cpp: the commands that only show something.
    void report_position();
    void draw(std::uint32_t routine, std::optional<std::uint32_t> rung);
    void why(Span operand) { terminal_.out(debugger_.why(line_, operand)); }
    void find(Span operand);
    void show(Span operand);
    void tags(Span operand);
    void where(Span operand);
    void help(Span operand);

    Planner& planner_;
    Defaults defaults_;
    Terminal terminal_;
    Debugger debugger_;
    std::set<std::string> saved_; // The files that `save` has written, and so may write again.
    std::string line_;            // The line that is being run.
    bool done_ = false;
};

} // namespace rungtime::tools
