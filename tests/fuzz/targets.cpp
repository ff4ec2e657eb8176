// The fuzz targets for projects, logic, values, scripts and state files, and the list of all.
#include "fuzz/targets.hpp"

#include "ladder/analysis/cross_reference.hpp"
#include "ladder/bytecode/dump.hpp"
#include "ladder/bytecode/verifier.hpp"
#include "ladder/l5x/reader.hpp"
#include "ladder/lint/lint.hpp"
#include "tools/workbench/state/state_format.hpp"
#include "tools/workbench/test/runner.hpp"

#include <fmt/format.h>

#include <set>

namespace rungtime::fuzz {
namespace {

constexpr std::size_t most_bytes_to_scan = std::size_t{1} << 20U;

// Scans as machine code and interpreted, which must agree.
void scan(const std::shared_ptr<const ladder::Executable>& executable) {
    tools::Session fast(executable, {});
    tools::Session plain(executable, {.pace = {.native = false}});
    for (int i = 0; i < 4; ++i) {
        fast.advance(std::chrono::seconds{1});
        plain.advance(std::chrono::seconds{1});
        require(fast.controller().memory() == plain.controller().memory(),
                "machine code and the interpreter disagree");
    }
}

ladder::Compiled load_and_scan(const std::string& l5x) {
    ladder::Diagnostics diagnostics;
    ladder::model::Project project = ladder::l5x::read(l5x, "p.L5X", diagnostics);
    for (ladder::model::Task& task : project.tasks) { // So that an endless loop ends soon.
        task.watchdog = std::min(task.watchdog, std::chrono::microseconds{1000});
    }
    ladder::Compiled compiled = ladder::compile(std::move(project), std::move(diagnostics));
    if (compiled.executable && compiled.diagnostics.count(ladder::Severity::error) == 0 &&
        compiled.executable->memory.size() < most_bytes_to_scan) {
        for (const std::string& problem : verify_bytecode(*compiled.executable)) {
            require(false, problem.c_str());
        }
        require(dump_bytecode(*compiled.executable).find('\x1b') == std::string::npos,
                "a dump could steer a terminal");
        lint(*compiled.executable, compiled.diagnostics);
        scan(compiled.executable);
    }
    if (compiled.executable) { // The cross reference also reads logic that has errors.
        const ladder::CrossReference index(*compiled.executable);
        for (const ladder::Use& use : index.uses_of({{.size = ladder::Footprint::unknown}}).all) {
            require(!use.mention->span.of(use.instruction->text).empty(), "a use has no operand");
        }
    }
    for (const ladder::Diagnostic& each : compiled.diagnostics.all()) {
        require(!each.message.empty() && to_string(each).ends_with('\n'), "a diagnostic is empty");
    }
    return compiled;
}

// Logic declares its own tags: DINT_V5 is a DINT that starts at 5, and DINT_VA an array of them.
std::string tags_named_in(const std::string& logic) {
    constexpr std::string_view letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
    std::set<std::string> names;
    for (std::size_t end = 0, at = 0;
         (at = logic.find_first_of(letters, end)) != std::string::npos;) {
        end = logic.find_first_not_of(letters, at);
        names.insert(logic.substr(at, end - at));
    }
    std::string tags;
    for (const std::string& name : names) {
        if (const std::size_t split = name.find("_V"); split != std::string::npos) {
            const std::string value = name.substr(split + 2);
            const bool is_number = !value.empty() && std::isdigit(value.front()) != 0;
            tags +=
                fmt::format("<Tag Name='{}' DataType='{}' {}>{}</Tag>", name, name.substr(0, split),
                            value.starts_with('A') ? "Dimensions='32'" : "",
                            is_number ? "<Data Format='L5K'>" + value + "</Data>" : "");
        }
    }
    return tags;
}

std::string project_of(const std::string& parts, const std::string& routine) {
    return "<RSLogix5000Content><Controller Name='C'>" + parts +
           "<Programs><Program Name='P' MainRoutineName='Main'><Routines>" + routine +
           "<Routine Name='Sub' "
           "Type='RLL'><RLLContent><Rung><Text>NOP();</Text></Rung></RLLContent>"
           "</Routine></Routines></Program></Programs><Tasks><Task Name='T' Type='CONTINUOUS'>"
           "<ScheduledPrograms><ScheduledProgram Name='P'/></ScheduledPrograms></Task></Tasks>"
           "</Controller></RSLogix5000Content>";
}

// Puts each line between `open` and `close`.
std::string wrap_lines(std::string_view text, std::string_view open, std::string_view close) {
    std::string xml;
    while (!text.empty()) {
        const std::string_view line = text.substr(0, text.find('\n'));
        xml += fmt::format("{}<![CDATA[{}]]>{}", open, line, close);
        text.remove_prefix(std::min(line.size() + 1, text.size()));
    }
    return xml;
}

void fuzz_rungs(const std::string& input) {
    load_and_scan(project_of("<Tags>" + tags_named_in(input) + "</Tags>",
                             "<Routine Name='Main' Type='RLL'><RLLContent>" +
                                 wrap_lines(input, "<Rung><Text>", "</Text></Rung>") +
                                 "</RLLContent></Routine>"));
}

void fuzz_text(const std::string& input) {
    load_and_scan(project_of("<Tags>" + tags_named_in(input) + "</Tags>",
                             "<Routine Name='Main' Type='ST'><STContent>" +
                                 wrap_lines(input, "<Line>", "</Line>") +
                                 "</STContent></Routine>"));
}

constexpr const char* types =
    "<DataTypes><DataType Name='Pump'><Members><Member Name='On' DataType='BOOL'/>"
    "<Member Name='Speed' DataType='REAL' Dimension='2'/><Member Name='Hours' DataType='LINT'/>"
    "<Member Name='Label' DataType='STRING'/><Member Name='Run' DataType='TIMER'/>"
    "</Members></DataType></DataTypes>";

// The input is one tag's XML.
void fuzz_values(const std::string& input) {
    const ladder::Compiled compiled = load_and_scan(
        project_of(types + ("<Tags>" + input + "</Tags>"), "<Routine Name='Main' Type='RLL'/>"));
    if (compiled.executable && compiled.diagnostics.count(ladder::Severity::error) == 0) {
        for (const ladder::Tag* tag : compiled.executable->symbols.stored) {
            require(!format_value(compiled.executable->memory.data(), tag->address, tag->shape, 8)
                         .empty(),
                    "a value prints as nothing");
        }
    }
}

std::string pumps() {
    return project_of(types + std::string("<Tags><Tag Name='P' DataType='Pump' Dimensions='2'/>"
                                          "<Tag Name='N' DataType='DINT'/></Tags>"),
                      "<Routine Name='Main' Type='RLL'/>");
}

// The project is always the same, so no script can name a file.
void fuzz_script(const std::string& input) {
    tools::Planner planner;
    planner.provide("p.L5X", pumps());
    std::vector<ladder::Diagnostic> errors;
    const tools::Script script = tools::parse_script(input, "t.plctest");
    for (const tools::Case& each : plan_cases(script, planner, errors, {}, {.project = "p.L5X"})) {
        int scans = 0;
        const tools::Verdict verdict =
            run_case(each.plan, {.explain = false, .keep_going = [&] { return ++scans < 20; }});
        require(verdict.passed == verdict.summary.empty(), "a verdict and its summary disagree");
    }
    for (const ladder::Diagnostic& each : errors) {
        require(to_string(each).ends_with('\n'), "a diagnostic is empty");
    }
}

// The input is a file without its checksum, which a mutation would never get right.
void fuzz_state(const std::string& input) {
    static const auto executable = load_and_scan(pumps()).executable;
    std::array<std::uint8_t, 4> checksum{};
    ladder::store(checksum.data(), tools::crc32(input));
    std::optional<tools::SavedState> saved;
    try {
        saved.emplace(input + std::string(checksum.begin(), checksum.end()));
    } catch (const std::runtime_error&) {
        return;
    }
    std::vector<std::uint8_t> memory = executable->memory;
    ladder::Carry(saved->layout, layout_of(executable->symbols, executable->memory))
        .apply(saved->memory.data(), memory.data());
    ladder::Carry(saved->layout, saved->layout)
        .apply(saved->memory.data(), saved->starting_values.data());
}

constexpr auto all = std::to_array<Target>({
    {"rungs", fuzz_rungs},
    {"text", fuzz_text},
    {"values", fuzz_values},
    {"script", fuzz_script},
    {"state", fuzz_state},
    {"mbap", fuzz_mbap},
    {"rtu", fuzz_rtu},
    {"ascii", fuzz_ascii},
    {"load", [](const std::string& input) { load_and_scan(input); }},
});

} // namespace

std::span<const Target> targets() { return all; }

} // namespace rungtime::fuzz
