// Parses scripts, one line at a time.
#include "tools/workbench/script/script.hpp"

#include "ladder/source/name.hpp"
#include "ladder/source/text.hpp"
#include "ladder/syntax/expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace rungtime::tools {
namespace {

using Kind = Line::Kind;
using ladder::same_name;
using ladder::SourceError;

constexpr std::size_t most_script_bytes = std::size_t{16} << 20U;
constexpr std::size_t most_errors = 100;

// The first word of each Line::Kind, in its order, from `test` on. Four kinds start with "expect".
constexpr auto commands =
    std::to_array<std::string_view>({"test",      "project", "device",
                                     "serve",     "map",     "scan-time",
                                     "rung-time", "seed",    "skip-unsupported",
                                     "tag",       "only",    "stub",
                                     "routine",   "rung",    "text",
                                     "set",       "force",   "unforce",
                                     "network",   "scan",    "run",
                                     "until",     "expect",  "expect",
                                     "expect",    "expect",  "always",
                                     "print"});

// Parses one cleaned line from left to right. Every mistake throws ladder::SourceError.
class LineParser {
  public:
    explicit LineParser(std::string text) : line_{.text = std::move(text)} {}

    Line parse(std::span<const std::string_view> other_commands) {
        const Span first = word();
        if (first.begin == first.end) {
            return line_;
        }
        const auto command = std::ranges::find_if(
            commands, [&](std::string_view each) { return same_name(each, line_.of(first)); });
        if (command == commands.end()) {
            ladder::Suggestion suggestion(line_.of(first));
            for (const std::span<const std::string_view> list :
                 {std::span<const std::string_view>(commands), other_commands}) {
                std::ranges::for_each(list,
                                      [&](std::string_view each) { suggestion.consider(each); });
            }
            throw SourceError(first, ladder::DiagnosticCode::script,
                              fmt::format("no command named '{}'", line_.of(first)),
                              suggestion.hint());
        }
        return parse_operands(static_cast<Kind>(command - commands.begin() + 1));
    }

    // Parses the rest of the line as the operands of that kind of command.
    Line parse_operands(Kind kind) {
        line_.kind = kind;
        operands();
        if (const Span extra = rest(); extra.begin != extra.end) {
            throw SourceError(
                extra, ladder::DiagnosticCode::script,
                fmt::format("expected the end of the line, but found '{}'", line_.of(extra)),
                line_.of(extra).starts_with("//") ? "a comment starts with '#'" : "");
        }
        return line_;
    }

  private:
    void operands() {
        switch (line_.kind) {
        case Kind::test:
        case Kind::project: line_.subject = unquoted(required(rest(), "a name")); break;
        case Kind::map: line_.subject = required(rest(), "TABLE:ADDRESS=TAG"); break;
        case Kind::serve: line_.subject = required(word(), "a port"); break;
        case Kind::only:
            line_.subject = unquoted(required(word(), "PROGRAM or PROGRAM/ROUTINE"));
            break;
        case Kind::stub:
            line_.subject = unquoted(required(word(), "a routine or an Add-On Instruction"));
            break;
        case Kind::device:
        case Kind::routine: line_.subject = required(word(), "a name"); break;
        case Kind::scan_time:
        case Kind::rung_time:
        case Kind::run: time_operand(); break;
        case Kind::seed: line_.count = number(word(), 0, UINT64_MAX); break;
        case Kind::skip_unsupported: break;
        case Kind::tag: tag(); break;
        case Kind::rung:
        case Kind::text: line_.subject = rest(); break;
        case Kind::set:
        case Kind::force: line_.subject = required(rest(), "TAG = VALUE"); break;
        case Kind::network: network(); break;
        case Kind::scan: line_.count = peek().empty() ? 1 : number(word(), 0, INT64_MAX); break;
        case Kind::expect_for: expect(); break;
        case Kind::until:
            line_.subject = expression();
            keyword("within",
                    "a time limit keeps a test from running for ever: until Done within 5s");
            line_.duration = duration();
            break;
        default: line_.subject = expression();
        }
    }

    // The one operand of `run`, `scan-time` or `rung-time`.
    void time_operand() {
        const std::uint32_t begin = at_ + 1;
        line_.duration = duration();
        if (line_.kind == Kind::scan_time && line_.duration < std::chrono::microseconds{1}) {
            throw SourceError({begin, at_}, ladder::DiagnosticCode::script,
                              "the scan time must be at least 1us");
        }
    }

    // tag = "tag" name type [ "=" value ]
    void tag() {
        line_.subject = required(word(), "a name and a type");
        const Span tail = required(rest(), "a type");
        const auto equals = static_cast<std::uint32_t>(
            std::min<std::size_t>(line_.text.find('=', tail.begin), tail.end));
        line_.detail = required(trimmed({tail.begin, equals}), "a type");
        if (equals < tail.end) {
            line_.value = required(trimmed({equals + 1, tail.end}), "a value");
        }
    }

    // expect = "expect" ( "fault" | "minor" ) type "/" code
    //        | "expect" expression [ "+-" expression ] [ "for" time ]
    void expect() {
        const std::uint32_t start = at_;
        const std::string_view first = line_.of(word());
        if ((same_name(first, "fault") || same_name(first, "minor")) && !peek().empty() &&
            ladder::is_digit(peek().front())) {
            line_.kind = same_name(first, "fault") ? Kind::expect_fault : Kind::expect_minor;
            const Span code = rest();
            const auto slash = static_cast<std::uint32_t>(line_.text.find('/', code.begin));
            if (slash > code.end) {
                throw SourceError(code, ladder::DiagnosticCode::script,
                                  "a fault is written TYPE/CODE, as in 4/20");
            }
            line_.fault = {
                static_cast<std::int16_t>(number(trimmed({code.begin, slash}), 0, INT16_MAX)),
                static_cast<std::int16_t>(number(trimmed({slash + 1, code.end}), 0, INT16_MAX))};
            return;
        }
        at_ = start;
        line_.kind = Kind::expect;
        line_.subject = expression();
        if (same_name(peek(), "for")) {
            word();
            line_.kind = Kind::expect_for;
            line_.duration = duration();
        } else if (same_name(peek(), "within")) {
            throw SourceError(word(), ladder::DiagnosticCode::script, "expect does not wait",
                              "write: until EXPR within TIME");
        }
    }

    // network = "network" address ( "down" | "up" | "delay" time [ "jitter" time ]
    //                             | "drop" n | "split" | "exception" code )
    void network() {
        static constexpr auto faults =
            std::to_array<std::string_view>({"down", "up", "delay", "drop", "split", "exception"});
        line_.subject = required(word(), "a device's address");
        const Span name = word();
        const std::span<const std::string_view> names = faults;
        const auto found = std::ranges::find_if(
            names, [&](std::string_view each) { return same_name(each, line_.of(name)); });
        if (found == names.end()) {
            throw SourceError(name, ladder::DiagnosticCode::script,
                              "expected down, up, delay, drop, split or exception");
        }
        line_.link = static_cast<Line::Link>(found - names.begin());
        if (line_.link == Line::Link::drop || line_.link == Line::Link::exception) {
            line_.count = number(word(), 0, line_.link == Line::Link::drop ? UINT32_MAX : 255);
        } else if (line_.link == Line::Link::delay) {
            line_.duration = duration();
            if (!peek().empty()) {
                keyword("jitter", {});
                line_.jitter = duration();
            }
        }
    }

    // Takes an expression. A condition of the form A = B may end in "+- tolerance", which goes to
    // `detail`.
    Span expression() {
        ladder::Lexer lexer(line_.text, {at_, size()}, ladder::Dialect::script);
        const ladder::Expression parsed = ladder::parse_expression(lexer);
        if (lexer.at("+-") && line_.kind != Kind::print && line_.kind != Kind::unforce) {
            if (parsed.kind != ladder::Expression::Kind::operation ||
                parsed.op != ladder::Operator::equal) {
                throw SourceError(lexer.peek().span, ladder::DiagnosticCode::script,
                                  "a tolerance can only follow A = B");
            }
            lexer.next();
            line_.detail = ladder::parse_expression(lexer).span;
        }
        if (!lexer.at_end() && !lexer.at("for") && !lexer.at("within") && !lexer.at("/")) {
            throw lexer.unexpected("an operator or the end of the line");
        }
        at_ = lexer.last_end();
        return parsed.span;
    }

    // Takes a time. A space may stand between its number and its unit.
    Duration duration() {
        Span span = required(word(), "a time");
        if (ladder::is_digit(line_.of(span).back()) && parse_duration("1" + std::string(peek()))) {
            span.end = word().end;
        }
        if (const auto parsed = parse_duration(line_.of(span))) {
            return *parsed;
        }
        throw SourceError(span, ladder::DiagnosticCode::script,
                          fmt::format("'{}' is not a time", line_.of(span)),
                          std::string(duration_examples));
    }

    [[nodiscard]] std::uint64_t number(Span span, std::uint64_t low, std::uint64_t high) const {
        const std::string_view text = line_.of(span);
        std::uint64_t value = 0;
        const char* const last = text.data() + text.size();
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
        if (error != std::errc{} || end != last || value < low || value > high) {
            throw SourceError(
                span, ladder::DiagnosticCode::script,
                high > UINT32_MAX ? "expected a whole number"
                                  : fmt::format("expected a whole number from {} to {}", low, high),
                line_.kind == Kind::scan && parse_duration(text) ? "'run' takes a time" : "");
        }
        return value;
    }

    void keyword(std::string_view wanted, std::string hint) {
        if (const Span found = word(); !same_name(line_.of(found), wanted)) {
            throw SourceError(found, ladder::DiagnosticCode::script,
                              fmt::format("expected '{}'", wanted), std::move(hint));
        }
    }

    // Returns the span, or throws "expected WHAT" if it is empty.
    static Span required(Span span, std::string_view what) {
        if (span.begin == span.end) {
            throw SourceError(span, ladder::DiagnosticCode::script,
                              fmt::format("expected {}, but the line ends", what));
        }
        return span;
    }

    [[nodiscard]] Span unquoted(Span span) const {
        const std::string_view text = line_.of(span);
        if (text.front() != '"' && text.front() != '\'') {
            return span;
        }
        if (text.size() < 2 || text.back() != text.front()) {
            throw SourceError(span, ladder::DiagnosticCode::script,
                              "expected a closing quote at the end of the line");
        }
        return {span.begin + 1, span.end - 1};
    }

    [[nodiscard]] std::uint32_t size() const {
        return static_cast<std::uint32_t>(line_.text.size());
    }

    [[nodiscard]] Span trimmed(Span span) const {
        while (span.begin < span.end && ladder::is_space(line_.text[span.begin])) {
            ++span.begin;
        }
        span.end = span.begin + static_cast<std::uint32_t>(ladder::trim(line_.of(span)).size());
        return span;
    }

    // Takes the rest of the line, without the spaces around it.
    Span rest() { return trimmed({std::exchange(at_, size()), size()}); }

    // Takes the next word. The span is empty at the end of the line.
    Span word() {
        const std::uint32_t begin = trimmed({at_, size()}).begin;
        at_ = static_cast<std::uint32_t>(
            std::min<std::size_t>(line_.text.find_first_of(" \t", begin), size()));
        return {begin, at_};
    }

    // The next word, without taking it.
    std::string_view peek() {
        const std::uint32_t start = at_;
        const Span span = word();
        at_ = start;
        return line_.of(span);
    }

    Line line_;
    std::uint32_t at_ = 0; // The offset of the first character that has not been taken.
};

// The ASCII form of a straight or curly quote, or 0 for any other character.
char straight_quote(char32_t c) {
    if (c == '"' || c == U'“' || c == U'”' || c == U'„') {
        return '"';
    }
    return c == '\'' || c == U'‘' || c == U'’' ? '\'' : '\0';
}

// The text of a line's comment. It starts after the first '#' that clean_line did not keep.
std::string_view comment_of(std::string_view raw, std::string_view cleaned) {
    for (auto marks = std::ranges::count(cleaned, '#') + 1; marks > 0 && !raw.empty(); --marks) {
        raw.remove_prefix(std::min(raw.find('#'), raw.size() - 1) + 1);
    }
    return ladder::trim(raw);
}

} // namespace

std::string clean_line(std::string_view raw) {
    std::string text;
    char open = '\0';
    bool opened_curly = false;
    for (bool escaped = false; !raw.empty();) {
        const char32_t c = ladder::take_character(raw);
        const char quote = straight_quote(c);
        const bool after_space = text.empty() || ladder::is_space(text.back());
        if (open == '\0' && c == '#' && after_space) {
            break;
        }
        // An apostrophe inside a word, as in a path, opens nothing.
        const bool opens =
            open == '\0' && quote != '\0' && (after_space || !ladder::is_name_char(text.back()));
        const bool closes = open != '\0' && quote == open && !escaped && (c < 0x80 || opened_curly);
        escaped = open == '\'' && c == '$' && !escaped;
        if (opens || closes) {
            opened_curly = c >= 0x80;
            open = opens ? quote : '\0';
            text += quote;
        } else {
            ladder::append_character(text, open == '\0' && c == U'\u00A0' ? U' ' : c);
        }
    }
    text.erase(text.find_last_not_of(" \t") + 1);
    return text;
}

Line parse_line(std::string cleaned, std::span<const std::string_view> other_commands) {
    return LineParser(std::move(cleaned)).parse(other_commands);
}

Line make_line(Kind kind, std::string_view operands) {
    const std::string_view command = commands.at(static_cast<std::size_t>(kind) - 1);
    return parse_line(clean_line(fmt::format("{} {}", command, operands)));
}

std::uint64_t parse_count(std::string_view text, Span span) {
    const std::string_view digits = span.of(text);
    const char* const last = digits.data() + digits.size();
    std::uint64_t count = 1;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), count);
    if (!digits.empty() && (error != std::errc{} || end != last)) {
        throw SourceError(span, ladder::DiagnosticCode::script, "expected a whole number");
    }
    return count;
}

Line parse_condition(std::string text) {
    return LineParser(std::move(text)).parse_operands(Kind::always);
}

std::span<const std::string_view> script_commands() { return commands; }

ladder::Diagnostic locate(const SourceError& error, const std::string& file, std::string_view text,
                          std::uint32_t line) {
    ladder::Diagnostic diagnostic = ladder::locate(error, text, {line, 1});
    diagnostic.file = file;
    return diagnostic;
}

Script parse_script(std::string bytes, const std::string& file) {
    Script script{.file = file};
    const std::string text = ladder::decode_text(std::move(bytes));
    std::string_view rest = text;
    for (std::uint32_t number = 1; !rest.empty() && script.errors.size() < most_errors; ++number) {
        const std::string_view raw = rest.substr(0, rest.find('\n'));
        const std::string cleaned = clean_line(raw);
        rest.remove_prefix(std::min(rest.find('\n'), rest.size() - 1) + 1);
        try {
            Line line = parse_line(cleaned);
            line.number = number;
            line.comment = comment_of(raw, cleaned);
            std::vector<Line>& lines =
                script.tests.empty() ? script.header : script.tests.back().lines;
            const auto own =
                std::span(lines).subspan(script.tests.empty() ? 0 : script.header.size());
            if (line.is_setup() && std::ranges::any_of(own, &Line::takes_time)) {
                throw SourceError(
                    ladder::whole(cleaned), ladder::DiagnosticCode::script,
                    "this line describes the controller, so it must come before the first scan");
            }
            if (line.kind == Kind::test) {
                script.tests.push_back({std::string(line.of(line.subject)), number, script.header,
                                        script.header.size()});
            } else if (line.kind != Kind::blank) {
                lines.push_back(std::move(line));
            }
        } catch (const SourceError& error) {
            script.errors.push_back(locate(error, file, cleaned, number));
        }
    }
    return script;
}

Script read_script(const std::string& path) {
    try {
        if (ladder::upper(path).ends_with(".L5X")) {
            throw ladder::FileError("this is a project, and a .plctest script is wanted here");
        }
        return parse_script(ladder::read_file(path, most_script_bytes), path);
    } catch (const ladder::FileError& error) {
        return {.file = path,
                .errors = {
                    {.code = ladder::DiagnosticCode::file, .message = error.what(), .file = path}}};
    }
}

} // namespace rungtime::tools
