// Chooses the values that a test should look at, and writes them down before each input.
#include "tools/workbench/api/edits/test_recorder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace rungtime::tools::api {
namespace {

constexpr std::size_t largest_watched_tag = 4096; // In bytes.

// Members that only follow a rung or the clock, and so would tie a test to the exact scan.
constexpr auto incidental_members = std::to_array<std::string_view>(
    {".EN", ".TT", ".CU", ".CD", ".ACC", ".EnableIn", ".EnableOut"});

// Whether the tag has a lamp or a display on the page's panel.
bool is_panel_output(const ladder::Tag& tag) {
    const std::string& description = tag.source->description;
    return description.starts_with("[lamp") || description.starts_with("[number");
}

// The panel's outputs come first, then single values, then the parts of structures and arrays.
int rank_for_test(const ladder::Tag& tag) {
    return is_panel_output(tag) ? 0 : tag.shape.scalar() != ladder::Scalar::none ? 1 : 2;
}

// The next moment at which a scan can start, as a time that reads well.
Time next_scan_time(const Debugger& debugger) {
    using std::chrono::milliseconds;
    const runtime::Pace pace = debugger.plan().rig.pace;
    const bool whole =
        pace.scan_time % milliseconds{1} == Duration{} && pace.rung_time == Duration{};
    return whole ? Time(std::chrono::ceil<milliseconds>(debugger.cursor()))
                 : Time(std::chrono::ceil<std::chrono::microseconds>(debugger.cursor()));
}

} // namespace

Duration TestRecorder::elapsed(const Debugger& debugger) const {
    return std::max(next_scan_time(debugger) - start_, Duration{});
}

void TestRecorder::watch(const Watched& value) {
    if (watched_.size() < most_checked_values &&
        std::ranges::count(watched_, value.address, &Watched::address) == 0) {
        watched_.push_back(value);
    }
}

void TestRecorder::watch_changes_in(const ladder::Tag& tag, const runtime::Controller& controller) {
    const std::uint8_t* now = controller.memory().data();
    const std::uint8_t* start = (previous_.empty() ? executable_->memory : previous_).data();
    const std::size_t first = tag.address / 8;
    if (!is_panel_output(tag) &&
        std::equal(now + first, now + first + tag.shape.bytes(), start + first)) {
        return;
    }
    const auto visit = [&](const std::string& name, ladder::Address at,
                           const ladder::Shape& shape) {
        const std::string value = ladder::format_value(now, at, shape);
        const bool is_count = name == tag.full_name() + ".ACC" && tag.shape.type->name == "COUNTER";
        const bool is_incidental =
            !is_count && std::ranges::any_of(incidental_members,
                                             [&](auto each) { return name.ends_with(each); });
        const bool is_given = given_.contains(at) && given_.at(at) == value;
        if ((is_panel_output(tag) || value != ladder::format_value(start, at, shape)) &&
            !is_given && !is_incidental) {
            watch({name, at, shape});
        }
        return watched_.size() < most_checked_values;
    };
    ladder::for_each_leaf(tag.full_name(), tag.address, tag.shape, visit);
}

// Watches what has changed since the last look. Values that earlier inputs changed fill any room
// that is left, so that the test also shows what stays.
void TestRecorder::watch_changed_values(const runtime::Controller& controller) {
    if (std::exchange(executable_, controller.shared_executable()) !=
        controller.shared_executable()) {
        watched_.clear();
        given_.clear();
        previous_.clear();
    }
    const std::vector<Watched> earlier = std::exchange(watched_, {});
    for (const int rank : {0, 1, 2}) {
        for (const ladder::Tag* tag : executable_->symbols.stored) {
            if (tag->source != nullptr && tag->source->position.line != 0 &&
                tag->shape.type->name != "MESSAGE" && tag->shape.bytes() <= largest_watched_tag &&
                rank_for_test(*tag) == rank && watched_.size() < most_checked_values) {
                watch_changes_in(*tag, controller);
            }
        }
    }
    std::ranges::for_each(earlier, [&](const Watched& each) { watch(each); });
}

// A value that an input gave, and that logic has left alone, shows nothing about the logic.
std::vector<std::string> TestRecorder::checks(const runtime::Controller& controller) {
    watch_changed_values(controller);
    std::vector<std::string> lines;
    for (const Watched& each : watched_) {
        const std::string value =
            ladder::format_value(controller.memory().data(), each.address, each.shape);
        if (given_.contains(each.address) && given_.at(each.address) == value) {
            continue;
        }
        lines.push_back(each.shape.scalar() == ladder::Scalar::boolean
                            ? fmt::format("expect {}{}", value == "0" ? "NOT " : "", each.name)
                            : fmt::format("expect {} = {}", each.name, value));
    }
    if (previous_.empty()) { // What changed before the first input is checked only this once.
        watched_.clear();
    }
    previous_ = controller.memory();
    return lines;
}

void TestRecorder::play(Debugger& debugger, const Line& line) {
    Session& session = debugger.session();
    const Action action = bind_action(line, session, debugger.current_scope());
    const runtime::Probe& target =
        line.kind == Line::Kind::unforce ? action.probe : action.assignment.target;
    RecordedStep step{elapsed(debugger), checks(session.controller()),
                      std::string(ladder::trim(line.text)), target.text};
    debugger.play(line);
    if (target.is_tag()) {
        const runtime::Location at = session.inspector.locate(target);
        given_[at.address] = ladder::format_value(at.memory, at.address, at.shape);
    }
    // The run has gone back, and now takes another course.
    std::erase_if(steps_, [&](const RecordedStep& each) { return each.at > step.at; });
    // While a slider is dragged, only the inputs are kept.
    const bool is_bit = target.snippet.shape.scalar() == ladder::Scalar::boolean;
    const bool is_dragged = !steps_.empty() && steps_.back().target == step.target &&
                            target.is_tag() && !is_bit &&
                            step.at - steps_.back().at < std::chrono::milliseconds{200};
    if (is_dragged || step.at == (steps_.empty() ? Duration{} : steps_.back().at)) {
        step.checks.clear();
    }
    if (steps_.size() <= most_inputs) {
        steps_.push_back(std::move(step));
    }
}

void TestRecorder::begin_again(const Debugger& debugger) {
    const Duration now = elapsed(debugger);
    std::vector<RecordedStep> kept;
    for (const RecordedStep& step : steps_) {
        if (step.at <= now) {
            std::erase_if(kept,
                          [&](const RecordedStep& each) { return each.target == step.target; });
            kept.push_back({.input = step.input, .target = step.target});
        }
    }
    std::erase_if(kept, [](const RecordedStep& each) {
        return each.input.starts_with("unforce") ||
               (each.input.starts_with("set") && each.input.ends_with("= 0"));
    });
    steps_ = std::move(kept);
    start_ = next_scan_time(debugger);
    executable_.reset();
}

Recording TestRecorder::finish(Debugger& debugger) const {
    if (steps_.size() > most_inputs) {
        throw std::runtime_error(fmt::format(
            "a test can repeat at most {} inputs; start over, and do less", most_inputs));
    }
    const runtime::Controller& controller = debugger.session().controller();
    Recording recording{.steps = steps_, .rig = debugger.plan().rig, .began_late = start_ > Time{}};
    const Duration now = elapsed(debugger);
    std::erase_if(recording.steps, [&](const RecordedStep& each) { return each.at > now; });
    recording.steps.push_back({now, TestRecorder(*this).checks(controller)});
    if (controller.halt()) {
        recording.fault = controller.halt()->fault;
    }
    return recording;
}

} // namespace rungtime::tools::api
