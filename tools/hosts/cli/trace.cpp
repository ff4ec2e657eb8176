// `rungtime trace`: runs a project and records tags as CSV, VCD or a timing diagram. It can also
// print each rung and each frame.
#include "ladder/source/text.hpp"
#include "tools/hosts/cli/project_run.hpp"
#include "tools/hosts/cli/terminal.hpp"
#include "tools/workbench/session/flow.hpp"
#include "tools/workbench/session/output_file.hpp"
#include "tools/workbench/session/traffic_text.hpp"
#include "tools/workbench/trace/recorder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <list>

namespace rungtime::tools {
namespace {

// Prints each rung that runs, with its result, for --rungs.
class RungPrinter : public FlowObserver {
  public:
    explicit RungPrinter(Session& session) : session_(session) {}

  private:
    void rung_ended(std::uint32_t rung, bool result) override {
        const ladder::Executable& executable = session_.controller().executable();
        std::string text = ladder::printable(ladder::trim(executable.rungs[rung].source->text));
        text.erase(std::unique(text.begin(), text.end(),
                               [](char a, char b) { return a == ' ' && b == ' '; }),
                   text.end());
        out(fmt::format("# {}  {}  {:<5}  {}\n", session_.when(),
                        ladder::printable(executable.describe_rung(rung)),
                        result ? "true" : "false", text));
    }

    Session& session_;
};

// The columns, and a diagram's scale, must be known before the first row is written. A virtual run
// can be repeated exactly, so a silent first run finds out what changes and when the run ends.
struct DryRun {
    std::vector<std::string> changing; // The names of the values that changed.
    Time end{};
};

DryRun do_dry_run(const Plan& plan, const RunOptions& options) {
    ProjectRun run(plan, options);
    const std::vector<std::uint8_t>& memory = run.session.controller().memory();
    const std::vector<std::uint8_t> first = memory;
    const std::vector<std::uint8_t> none(memory.size());
    std::vector<std::uint8_t> changed = none; // A bit is set if it ever differed from `first`.
    run.log.quiet = true;
    run.after_task = [&] {
        for (std::size_t i = 0; i + 8 <= memory.size(); i += 4) {
            ladder::store(&changed[i], ladder::load<std::uint32_t>(&changed[i]) |
                                           (ladder::load<std::uint32_t>(&memory[i]) ^
                                            ladder::load<std::uint32_t>(&first[i])));
        }
    };
    run.scan_until_stopped();
    if (run.interrupted) {
        throw std::runtime_error("stopped while looking for what changes; --tag traces at once");
    }
    DryRun result{.end = run.end()};
    const auto has_changed = [&](ladder::Address address, const ladder::Shape& shape) {
        return differs(changed.data(), none.data(),
                       {address, address + static_cast<ladder::Address>(shape.bits())});
    };
    for (const ladder::Tag* tag : plan.executable->symbols.stored) {
        if (tag->source == nullptr || !has_changed(tag->address, tag->shape)) {
            continue;
        }
        ladder::for_each_leaf(
            tag->full_name(), tag->address, tag->shape,
            [&](const std::string& path, ladder::Address address, const ladder::Shape& shape) {
                if (has_changed(address, shape)) {
                    result.changing.push_back(path);
                }
                return result.changing.size() <= Recorder::max_signals;
            });
    }
    return result;
}

// Plans the project with the script at `path`, if there is one. Of several tests, it takes the
// first.
Plan plan_with_script(const RunOptions& options, const std::string& path) {
    const Script script = path.empty() ? Script{} : read_script(path);
    if (!script.errors.empty()) {
        return {.errors = script.errors};
    }
    if (script.tests.size() > 1) {
        tell(fmt::format("{} has {} tests; tracing the first", path, script.tests.size()));
    }
    const bool has_test = !script.tests.empty();
    return Planner().plan(path, has_test ? script.tests.front().lines : script.header,
                          has_test ? script.header.size() : 0, options.setup);
}

} // namespace

int trace_command(RunOptions options, const TraceOptions& trace) {
    const bool real_time = options.setup.rig.real_time = !options.setup.rig.connects.empty();
    const bool wants_columns = !trace.tags.empty() || !trace.vcd.empty() || !trace.svg.empty() ||
                               (!trace.rungs && !trace.frames);
    if (!options.length && options.until.empty() && trace.script.empty()) {
        throw std::runtime_error("say how long to trace, as in --for 2s");
    }
    if (real_time && wants_columns &&
        (trace.tags.empty() || (!trace.svg.empty() && !options.length))) {
        throw std::runtime_error("with --connect, give the columns with --tag and the length with "
                                 "--for: a real run cannot be rehearsed");
    }
    const Plan plan = plan_with_script(options, trace.script);
    check_plan(plan);
    const bool knows_length = options.length && options.until.empty();
    const bool needs_dry_run = !real_time && wants_columns &&
                               (trace.tags.empty() || (!trace.svg.empty() && !knows_length));
    const DryRun dry_run =
        needs_dry_run ? do_dry_run(plan, options) : DryRun{.end = options.length.value_or(Time{})};

    ProjectRun run(plan, options);
    run.report = err; // Standard output is the CSV.
    Recorder recorder(run.session);
    const ladder::Scope* scope = trace.tags.empty() ? nullptr : plan.scope();
    for (const std::string& tag : trace.tags.empty() ? dry_run.changing : trace.tags) {
        catch_option_error("--tag", tag, [&] { recorder.add(tag, scope); });
    }
    std::list<OutputFile> files;
    const auto writer = [&](const std::string& path) {
        return [&file = files.emplace_back(path)](std::string_view text) { file.write(text); };
    };
    if (!trace.vcd.empty()) {
        recorder.sinks.push_back(make_vcd(recorder.signals, writer(trace.vcd)));
    }
    if (!trace.svg.empty()) {
        recorder.sinks.push_back(
            make_timing_diagram(recorder.signals, dry_run.end, writer(trace.svg)));
    }
    if (wants_columns) {
        recorder.sinks.push_back(make_csv(recorder.signals, out));
    }
    RungPrinter rungs(run.session);
    run.session.watch.observer = trace.rungs ? &rungs : nullptr;
    run.after_task = [&] { recorder.sample(); };
    if (trace.frames) {
        const auto print = [](const auto& traffic) {
            out(fmt::format("# {} ms  {}\n", format_milliseconds(traffic.time), describe(traffic)));
        };
        run.log.on_traffic = print;
        run.log.on_socket_traffic = print;
    }
    run.scan_until_stopped();
    if (run.session.controller().halt()) {
        recorder.sample();
    }
    for (const auto& sink : recorder.sinks) {
        sink->finish(run.end());
    }
    std::ranges::for_each(files, &OutputFile::close);
    return run.finish();
}

} // namespace rungtime::tools
