// The syntax of the script language, which tests, the debugger and traces share. plan.hpp checks
// parsed lines against a project, and player.hpp runs them.
#pragma once

#include "ladder/source/diagnostic.hpp"
#include "runtime/controller/fault.hpp"
#include "tools/workbench/session/duration.hpp"

#include <vector>

namespace rungtime::tools {

using ladder::Span;

// One parsed line. Its kind decides which of the operand fields are set.
struct Line {
    enum class Kind : std::uint8_t {
        blank,
        test,
        // Set-up: these describe the controller, so they come before it runs.
        project,
        device,
        serve,
        map,
        scan_time,
        rung_time,
        seed,
        skip_unsupported,
        tag,
        only,
        stub,
        routine,
        rung,
        text,
        // Inputs: these change the run from outside.
        set,
        force,
        unforce,
        network,
        // These let time pass.
        scan,
        run,
        until,
        expect_for,
        // These check or print values, and change nothing.
        expect,
        expect_fault,
        expect_minor,
        always,
        print,
    };
    // What a `network` line does to the link to a device.
    enum class Link : std::uint8_t { down, up, delay, drop, split, exception };

    Kind kind = Kind::blank;
    std::string text;         // Without its comment.
    std::string comment;      // Shown if the line fails, so it can say what the failure means.
    std::uint32_t number = 0; // In its file, from 1.
    Span subject; // The part of `text` that is the expression, assignment, name, path or rung.
    Span detail;  // A tolerance, or a tag's type.
    Span value;   // A tag's value.
    Duration duration{};     // The line's time, or a link's delay.
    Duration jitter{};       // Of a link's delay.
    std::uint64_t count = 0; // Scans, a seed, sends to drop, or an exception code.
    runtime::Fault fault;    // The fault that is expected.
    Link link = Link::up;

    [[nodiscard]] std::string_view of(Span span) const { return span.of(text); }
    [[nodiscard]] bool is_setup() const { return kind >= Kind::project && kind <= Kind::text; }
    [[nodiscard]] bool is_input() const { return kind >= Kind::set && kind <= Kind::network; }
    [[nodiscard]] bool takes_time() const { return kind >= Kind::scan && kind <= Kind::expect_for; }
};

// A `test` line and the lines under it.
struct Test {
    std::string name;
    std::uint32_t line = 0;    // The number of the `test` line.
    std::vector<Line> lines;   // The script's header, and then the test's own lines.
    std::size_t first_own = 0; // The index of the first of its own.
};

struct Script {
    std::string file;
    std::vector<Line> header; // The lines above the first test, which every test starts with.
    std::vector<Test> tests;
    std::vector<ladder::Diagnostic> errors;
};

// Removes the comment, and straightens curly quotes and no-break spaces.
std::string clean_line(std::string_view raw);

// Parses the result of clean_line. Throws ladder::SourceError. `other_commands` are not accepted,
// but may be suggested for a misspelt command.
Line parse_line(std::string cleaned, std::span<const std::string_view> other_commands = {});

// The line of that kind with those operands, as if it had been typed. Throws ladder::SourceError.
Line make_line(Line::Kind kind, std::string_view operands = {});

// The whole number at `span`, or 1 if the span is empty. Throws ladder::SourceError.
std::uint64_t parse_count(std::string_view text, Span span);

// Parses a bare condition, with no command before it, as an `always` line. Throws
// ladder::SourceError.
Line parse_condition(std::string text);

// Parses a whole script. Mistakes go to Script::errors, which name `file`.
Script parse_script(std::string bytes, const std::string& file);
// Reads and parses a file. A failure to read it also goes to Script::errors.
Script read_script(const std::string& path);

// The words that can start a line. Some appear more than once.
std::span<const std::string_view> script_commands();

// Turns an error in `text`, which is line number `line` of `file`, into a diagnostic.
ladder::Diagnostic locate(const ladder::SourceError& error, const std::string& file,
                          std::string_view text, std::uint32_t line);

} // namespace rungtime::tools
