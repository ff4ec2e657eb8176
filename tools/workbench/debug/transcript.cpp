// Turns the lines of a debugger session into a test that passes.
#include "tools/workbench/debug/transcript.hpp"

#include "tools/workbench/session/paths.hpp"
#include "tools/workbench/test/runner.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>

namespace rungtime::tools {
namespace {

// The lines up to and including the `test` line: the command line's set-up, then that which was
// typed.
std::vector<std::string> header_for(const std::filesystem::path& path, const Defaults& defaults,
                                    const std::vector<Line>& setup) {
    const std::string project = path_between(path, defaults.project).string();
    std::vector<std::string> lines = {fmt::format(
        "project {0}{1}{0}", project.find(' ') == std::string::npos ? "" : "\"", project)};
    for (const std::string& device : defaults.rig.devices) {
        lines.push_back("device " + device);
    }
    if (defaults.rig.pace.scan_time != runtime::Pace{}.scan_time) {
        lines.push_back("scan-time " + format_duration(defaults.rig.pace.scan_time));
    }
    if (defaults.rig.seed != 0) {
        lines.push_back(fmt::format("seed {}", defaults.rig.seed));
    }
    if (defaults.skip_unsupported) {
        lines.emplace_back("skip-unsupported");
    }
    for (const Line& line : setup) {
        lines.emplace_back(ladder::trim(line.text));
    }
    lines.emplace_back();
    lines.push_back(fmt::format("test \"{}\"", path.stem().string()));
    return lines;
}

} // namespace

void Transcript::rewind(std::uint64_t scans) {
    std::erase_if(entries_, [&](const Entry& entry) { return entry.to > scans; });
}

std::string Transcript::to_test(const std::string& path, const Defaults& defaults,
                                const std::vector<Line>& setup, std::uint64_t scans_in_all,
                                std::size_t& left_out) const {
    std::vector<std::string> lines = header_for(path, defaults, setup);
    std::uint64_t scans = 0;
    const auto scan_up_to = [&](std::uint64_t to) {
        if (to > scans) {
            lines.push_back(to - scans == 1 ? "  scan" : fmt::format("  scan {}", to - scans));
            scans = to;
        }
    };
    for (const Entry& entry : entries_) {
        scan_up_to(entry.from);
        lines.push_back("  " + entry.line);
        scans = std::max(scans, entry.to);
    }
    scan_up_to(scans_in_all);

    // Runs the test and comments out the line that fails, until it passes.
    Planner planner;
    for (left_out = 0;; ++left_out) {
        const std::string text = fmt::format("{}\n", fmt::join(lines, "\n"));
        std::vector<ladder::Diagnostic> errors;
        const std::vector<Case> cases = plan_cases(parse_script(text, path), planner, errors);
        const std::uint32_t failed =
            cases.empty() ? errors.at(0).position.line
                          : run_case(cases.front().plan, {.explain = false}).failed_line;
        if (failed == 0 && errors.empty()) {
            return text;
        }
        if (failed == 0 || failed > lines.size() || !lines[failed - 1].starts_with("  ") ||
            (!errors.empty() && errors.front().file != path)) {
            throw std::runtime_error(
                "cannot save a test that loads: " +
                (errors.empty() ? "it fails in its set-up" : errors.front().message));
        }
        lines[failed - 1].insert(2, "# ");
    }
}

} // namespace rungtime::tools
