// Plays a test's actions. After a failure it plays them again under an observer, to report what
// last wrote each tag in the failing line.
#include "tools/workbench/test/runner.hpp"

#include "ladder/source/text.hpp"
#include "tools/workbench/session/flow.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools {
namespace {

constexpr std::size_t most_output_bytes = std::size_t{1} << 20U;

// Records what last wrote each of a few extents of memory. Sometimes only an upper bound on what
// was written is known, as for prescan. Such a write counts only if it changed the extent's value.
class LastWriterObserver : public runtime::Observer {
  public:
    explicit LastWriterObserver(Session& session)
        : session_(session), previous_(session.controller().memory()) {}

    struct Watched {
        Extent extent;
        std::string cause;               // In words, if the writer was not an operation.
        std::optional<std::uint32_t> pc; // The operation, if it was one.
        Time time{};
        std::uint64_t scan = 0;
    };
    std::vector<Watched> watched;

    void after(const runtime::Cpu& cpu, std::uint32_t pc, bool ran, bool /*rung_in*/) override {
        if (ran) {
            for_each_write(cpu, pc, [&](const Extent& written, bool is_block) {
                record_write(written, is_block, {}, pc);
            });
        }
    }

    void changed_outside(const runtime::OutsideChange& change) override {
        const std::string cause = change.message == nullptr
                                      ? std::string(change.cause)
                                      : "the message " + change.message->tag->name;
        record_write({0, UINT32_MAX}, true, cause, std::nullopt);
        record_write(change.written, false, cause, std::nullopt);
    }

    // Records a write. With `only_changes`, `written` is only an upper bound.
    void record_write(const Extent& written, bool only_changes, std::string_view cause,
                      std::optional<std::uint32_t> pc) {
        const std::vector<std::uint8_t>& memory = session_.controller().memory();
        for (Watched& each : watched) {
            if (each.extent.overlaps(written) &&
                (!only_changes || differs(memory.data(), previous_.data(), each.extent))) {
                each = {each.extent, std::string(cause), pc, session_.now(),
                        session_.controller().scans() + (pc ? 1 : 0)};
            }
        }
        for (const Watched& each : watched) {
            std::copy(&memory[each.extent.begin / 8], &memory[(each.extent.end + 7) / 8],
                      &previous_[each.extent.begin / 8]);
        }
    }

  private:
    Session& session_;
    std::vector<std::uint8_t> previous_; // Memory with the watched extents as they were last seen.
};

Extent extent_of(Session& session, const runtime::Probe& probe) {
    const runtime::Location at = session.inspector.locate(probe);
    return {at.address, at.address + static_cast<ladder::Address>(at.shape.bits())};
}

// ", with COP(...)" if the operation writes a run of elements, and otherwise nothing. Such an
// instruction need not name the element in question, so the rung alone would not explain the write.
std::string range_writer_at(const ladder::Executable& executable, std::uint32_t pc) {
    const ladder::Op& op = executable.code.ops[pc];
    const auto operands = std::span(executable.code.operands).subspan(op.first, op.count);
    if (op.site == ladder::no_site || std::ranges::none_of(operands, [](const auto& each) {
            return each.block && each.written;
        })) {
        return {};
    }
    const ladder::Site& site = executable.sites[op.site];
    return fmt::format(", with {}", executable.text_at(site.place));
}

std::string describe_writer(const ladder::Executable& executable,
                            const LastWriterObserver::Watched& watched) {
    if (!watched.pc && watched.cause.empty()) {
        return "never written";
    }
    const auto rung = watched.pc ? executable.rung_at(*watched.pc) : std::nullopt;
    const std::string other = watched.pc ? "a parameter connection" : watched.cause;
    return fmt::format("last written by {}, at {} ms, scan {}{}",
                       rung ? executable.describe_rung(*rung) : other,
                       format_milliseconds(watched.time), watched.scan,
                       rung ? range_writer_at(executable, *watched.pc) : "");
}

// Runs the test again up to its failure, and describes the last writer of each extent.
std::vector<std::string> find_writers(const Plan& plan, const std::vector<Extent>& extents) {
    Session session(plan.executable, plan.rig);
    LastWriterObserver watch(session);
    for (const Extent& extent : extents) {
        watch.watched.push_back({extent});
    }
    session.watch.observer = &watch;
    Player player(session);
    try {
        for (const Action& action : plan.actions) {
            player.play(action);
            if (action.assignment.target.is_tag()) {
                const std::string_view verb =
                    action.line.kind == Line::Kind::force ? "force" : "set";
                watch.record_write(extent_of(session, action.assignment.target), false,
                                   fmt::format("the {} on line {}", verb, action.line.number),
                                   std::nullopt);
            }
        }
    } catch (const std::runtime_error&) { // NOLINT(bugprone-empty-catch)
        // The test has failed at the same line as before. The writers up to here are the answer.
    }
    std::vector<std::string> writers;
    writers.reserve(extents.size());
    for (const LastWriterObserver::Watched& each : watch.watched) {
        writers.push_back(describe_writer(*plan.executable, each));
    }
    return writers;
}

// A line for each operand of the failed action, with its value and its last writer.
std::string describe_operands(const Plan& plan, Session& session, const Action& action) {
    std::vector<std::string> values;
    std::vector<Extent> extents;
    for (const runtime::Probe& operand : action.operands) {
        try {
            values.push_back(fmt::format("{} = {}", operand.text, session.inspector.text(operand)));
            extents.push_back(operand.is_tag() ? extent_of(session, operand) : Extent{});
        } catch (const runtime::InspectionError& error) {
            values.emplace_back(error.what());
            extents.emplace_back();
        }
    }
    const bool any_tag = std::ranges::any_of(extents, &Extent::end);
    const std::vector<std::string> writers =
        any_tag ? find_writers(plan, extents) : std::vector<std::string>{};
    std::string text;
    for (std::size_t i = 0; i < values.size(); ++i) {
        text += ladder::printable(fmt::format(
                    "    {}{}", values[i], extents[i].end == 0 ? "" : "  (" + writers[i] + ")")) +
                "\n";
    }
    return text;
}

} // namespace

std::function<bool()> until_deadline(Duration limit, std::function<bool()> keep_going) {
    constexpr unsigned calls_per_reading = 16;
    return [deadline = std::chrono::steady_clock::now() + limit, keep_going = std::move(keep_going),
            calls = 0U, in_time = true]() mutable {
        if (in_time && ++calls % calls_per_reading == 0) {
            in_time = std::chrono::steady_clock::now() < deadline;
        }
        return in_time && keep_going();
    };
}

std::size_t count_tests(const std::vector<Script>& scripts) {
    std::size_t count = 0;
    for (const Script& script : scripts) {
        count += script.tests.size();
    }
    return count;
}

Verdict run_case(const Plan& plan, const CaseOptions& options) {
    const auto start = std::chrono::steady_clock::now();
    Verdict verdict;
    Session session(plan.executable, plan.rig, options.capture);
    session.watch.observer = options.observer;
    Player player(session);
    player.print = [&](const std::string& line) {
        if (verdict.output.size() < most_output_bytes) {
            verdict.output += line + (verdict.output.size() + line.size() + 1 < most_output_bytes
                                          ? "\n"
                                          : "\n(further output is cut)\n");
        }
    };
    bool stopped = false;
    if (options.keep_going) {
        player.after_task = [&](bool /*settled*/) { return !(stopped = !options.keep_going()); };
    }
    try {
        for (const Action& action : plan.actions) {
            player.play(action);
            if (stopped) {
                throw Failure("the test was stopped, since it took too long", action);
            }
        }
        player.finish();
    } catch (const Failure& failure) {
        const Line& line = failure.action->line;
        verdict.passed = false;
        verdict.failed_line = line.number;
        verdict.summary = ladder::printable(
            fmt::format("{}:{}: {}", plan.file, line.number, ladder::trim(line.text)));
        verdict.report = fmt::format("{}\n    {}, at {}\n", verdict.summary,
                                     ladder::printable(failure.what()), session.when());
        verdict.report +=
            options.explain && !stopped ? describe_operands(plan, session, *failure.action) : "";
        verdict.report +=
            line.comment.empty() ? "" : "    # " + ladder::printable(line.comment) + "\n";
    }
    verdict.seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return verdict;
}

std::vector<Case> plan_cases(const Script& script, Planner& planner,
                             std::vector<ladder::Diagnostic>& errors, std::string_view filter,
                             const Defaults& defaults) {
    std::vector<ladder::Diagnostic> found = script.errors;
    std::vector<Case> cases;
    for (std::size_t i = 0; i < script.tests.size() && script.errors.empty(); ++i) {
        const Test& test = script.tests[i];
        if (ladder::upper(test.name).find(ladder::upper(filter)) == std::string::npos) {
            continue;
        }
        cases.push_back({test.name, test.line,
                         planner.plan(script.file, test.lines, test.first_own, defaults)});
        for (const ladder::Diagnostic& error : cases.back().plan.errors) {
            const auto same = [&](const ladder::Diagnostic& each) {
                return each.position.line == error.position.line &&
                       each.position.column == error.position.column &&
                       each.message == error.message;
            };
            if (std::ranges::none_of(found, same)) {
                found.push_back(error);
            }
        }
    }
    errors.insert(errors.end(), found.begin(), found.end());
    return found.empty() ? cases : std::vector<Case>{};
}

} // namespace rungtime::tools
