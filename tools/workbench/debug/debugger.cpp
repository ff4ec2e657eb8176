// Moves a virtual run forward and back, and keeps the history and the transcript in step with it.
#include "tools/workbench/debug/debugger.hpp"

#include "ladder/source/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <utility>

namespace rungtime::tools {
namespace {

using StepMode = Stops::StepMode;

} // namespace

Debugger::Debugger(Plan plan, Callbacks callbacks) : callbacks_(std::move(callbacks)) {
    start(std::move(plan));
}

void Debugger::listen(runtime::Listener* listener) {
    listener_ = session_->watch.listener = listener;
}

bool Debugger::can_change_setup() const {
    return !session_->controller().has_prescanned() && !was_edited_ && stops_->points.empty();
}

void Debugger::start_over(Plan plan) {
    early_lines_.clear();
    scans_seen_ = runs_at_scan_end_ = 0;
    had_mid_scan_input_ = was_edited_ = has_unexpected_fault_ = false;
    start(std::move(plan));
}

void Debugger::change_setup(Plan plan) { start(std::move(plan)); }

void Debugger::start(Plan plan) {
    plan_ = std::move(plan);
    session_ = std::make_unique<Session>(plan_.executable, plan_.rig);
    session_->watch.listener = listener_;
    // The checkpoints share the machine code. If the first had none, every replay from it would
    // generate the code again at its prescan.
    session_->controller().generate_machine_code();
    scratch_ = std::make_unique<Session>(plan_.executable, plan_.rig);
    history_ = std::make_unique<History>(*plan_.executable);
    stops_ = std::make_unique<Stops>(*session_);
    player_ = std::make_unique<Player>(*session_);
    stops_->say = player_->print = [this](const std::string& line) { callbacks_.say(line); };
    player_->before_task = [this] { redo_inputs(); };
    player_->after_task = [this](bool /*settled*/) {
        stops_->operations = 0;
        if (session_->controller().scans() !=
            std::exchange(scans_seen_, session_->controller().scans())) {
            runs_at_scan_end_ = session_->controller().task_runs();
        }
        if (history_->is_due(run_position())) {
            checkpoint();
        }
        const bool stopped = stops_->report_changes();
        return !stopped && !one_task_only_ && !callbacks_.take_interrupt();
    };
    for (const Action& action : plan_.actions) {
        player_->play(action);
    }
    checkpoint();
    transcript_ = {};
    for (const Line& line : std::exchange(early_lines_, {})) {
        play(line);
    }
}

void Debugger::play(const Line& line) {
    const runtime::Controller& controller = session_->controller();
    const Action action = bind_action(line, *session_, current_scope());
    if (!controller.has_prescanned() && (line.is_input() || line.kind == Line::Kind::always)) {
        early_lines_.push_back(line);
    }
    if (line.is_input()) {
        play_input(action);
    } else if (!line.takes_time()) {
        play_check(action);
    } else {
        const bool from_mid_scan = session_->controller().is_mid_scan();
        const std::uint64_t from = controller.scans();
        const std::size_t undone = history_->undone_inputs.size();
        move(StepMode::none, [&] {
            const bool complete = player_->play(action);
            if (complete && !from_mid_scan && undone == history_->undone_inputs.size()) {
                transcript_.add(std::string(ladder::trim(line.text)), from, controller.scans());
            }
            return complete;
        });
    }
}

// Plays an input, and records it in a checkpoint with the bits that it changed. The run then takes
// another course, so the inputs that `back` undid are dropped.
void Debugger::play_input(const Action& action) {
    const std::vector<std::uint8_t>& memory = session_->controller().memory();
    std::vector<std::uint8_t> flipped = memory;
    player_->play(action);
    std::ranges::transform(flipped, memory, flipped.begin(), std::bit_xor<std::uint8_t>{});
    const auto is_set = [](std::uint8_t bits) { return bits != 0; };
    const auto first =
        std::find_if(flipped.begin() + (ladder::system_area::end / 8), flipped.end(), is_set);
    const auto last =
        std::find_if(flipped.rbegin(), std::make_reverse_iterator(first), is_set).base();
    history_->undone_inputs.clear();
    had_mid_scan_input_ = had_mid_scan_input_ || session_->controller().paused_thread() != nullptr;
    checkpoint(
        Input{action.line, static_cast<std::size_t>(first - flipped.begin()), {first, last}});
    transcript_.add(std::string(ladder::trim(action.line.text)), session_->scan_number(),
                    session_->scan_number());
    stops_->remember_values();
}

// Plays a line that checks or prints. In the transcript, a `print` becomes an `expect` of its
// value.
void Debugger::play_check(const Action& action) {
    player_->play(action);
    std::string kept(ladder::trim(action.line.text));
    if (action.line.kind == Line::Kind::expect_fault) {
        has_unexpected_fault_ = false;
        return;
    }
    const ladder::Shape& shape = action.probe.snippet.shape;
    if (action.line.kind == Line::Kind::print &&
        (shape.is_string() || shape.scalar() != ladder::Scalar::none)) {
        const bool simple = action.probe.is_tag() || !action.probe.device_value.empty();
        const std::string value = session_->inspector.text(action.probe);
        const bool measured =
            !action.probe.device_value.empty() && value.find('.') != std::string::npos;
        kept = fmt::format("expect {}{}{} = {}{}", simple ? "" : "(", action.probe.text,
                           simple ? "" : ")", value, measured ? " +- 0.001" : "");
    }
    transcript_.add(std::move(kept), session_->scan_number(), session_->scan_number());
}

// Repeats each input that `back` undid, once the run reaches its moment again.
void Debugger::redo_inputs() {
    auto& undone = history_->undone_inputs;
    while (!undone.empty() && undone.front().at.runs <= session_->controller().task_runs()) {
        Checkpoint& redone = undone.front();
        session_->world = redone.snapshot;
        transcript_.add(std::string(ladder::trim(redone.input.value_or(Input{}).line.text)),
                        redone.at.scans, redone.at.scans);
        redone.changed.clear();
        history_->add(std::move(redone));
        undone.pop_front();
    }
}

RunPosition Debugger::run_position() const {
    const runtime::Controller& controller = session_->controller();
    const std::uint64_t runs = controller.task_runs();
    const bool paused = controller.paused_thread() != nullptr;
    return {controller.scans(),
            runs,
            paused ? std::optional(stops_->operations) : std::nullopt,
            session_->now(),
            controller.halt().has_value(),
            !paused && !controller.halt() && runs == runs_at_scan_end_};
}

void Debugger::checkpoint(std::optional<Input> input) {
    history_->add({session_->world, player_->cursor, run_position(), std::move(input)});
}

// Prepares for a move, calls `go` to make it, and reports how it ended. `go` returns true if it
// played a script line to its end, in which case the position is not reported.
void Debugger::move(StepMode mode, const std::function<bool()>& go) {
    runtime::Controller& controller = session_->controller();
    if (const auto& halt = controller.halt()) {
        throw std::runtime_error(
            fmt::format("the controller was stopped by major fault {}; 'back' goes to before it",
                        controller.describe(*halt)));
    }
    // Time that passed after the last scan is kept, so that going back can return to just here.
    if (session_->now() >
        std::max(controller.logic_time() + Duration{1}, history_->checkpoints.back().at.time)) {
        checkpoint();
    }
    callbacks_.take_interrupt();
    one_task_only_ = mode != StepMode::none && mode != StepMode::unlimited;
    session_->watch.observer = stops_->begin(mode) ? stops_.get() : nullptr;
    const bool complete = go();
    if (const auto& halt = controller.halt()) {
        player_->acknowledge_fault();
        has_unexpected_fault_ = true;
        transcript_.add("scan", controller.scans(), controller.scans() + 1);
        transcript_.add(fmt::format("expect fault {}/{}", halt->fault.type, halt->fault.code), 0,
                        controller.scans() + 1);
        callbacks_.say(
            fmt::format("Major fault {}, at {}", controller.describe(*halt), session_->when()));
    } else if (!complete) {
        callbacks_.stopped();
    }
}

void Debugger::step(StepMode mode, std::uint64_t times) {
    move(mode, [&] {
        for (std::uint64_t i = 0;
             i < times && !session_->controller().halt() && !callbacks_.take_interrupt(); ++i) {
            stops_->begin(mode);
            player_->run_until_stopped();
            // A task whose last rung was already stepped has only its end left, which is no step.
            if (!stops_->has_moved() && session_->controller().paused_thread() == nullptr &&
                !session_->controller().halt()) {
                player_->run_until_stopped();
            }
        }
        return false;
    });
}

void Debugger::continue_run() {
    move(StepMode::unlimited, [&] {
        player_->run_until_stopped();
        return false;
    });
}

bool Debugger::back(std::uint64_t scans) {
    const runtime::Controller& controller = session_->controller();
    const std::uint64_t from =
        controller.scans() +
        (session_->controller().paused_thread() != nullptr || controller.halt() ? 1 : 0);
    if (scans == 0) {
        return true;
    }
    player_->cursor = history_->rewind(*session_, from - std::min(scans, from));
    runs_at_scan_end_ = controller.task_runs();
    scans_seen_ = controller.scans();
    has_unexpected_fault_ = false;
    stops_->operations = history_->checkpoints.back().at.paused_after.value_or(0);
    stops_->remember_values();
    transcript_.rewind(controller.scans());
    return from - controller.scans() >= scans;
}

bool Debugger::run_for(Duration duration, Time end) {
    bool complete = false;
    if (!session_->controller().halt()) {
        const auto take_interrupt = std::exchange(callbacks_.take_interrupt, [] { return false; });
        const Duration left = std::max(end - player_->cursor, Duration{});
        const Action run{.line = {.kind = Line::Kind::run, .duration = std::min(duration, left)}};
        try {
            move(Stops::StepMode::none, [&] { return complete = player_->play(run); });
        } catch (const Failure& failure) {
            callbacks_.say(failure.action->line.text + ": " + failure.what());
        }
        callbacks_.take_interrupt = take_interrupt;
    }
    return complete && !session_->controller().halt();
}

void Debugger::restart() {
    if (session_->clear_halt()) {
        has_unexpected_fault_ = false;
        begin_history();
    }
}

void Debugger::apply(runtime::OnlineEdit& edit) {
    runtime::Controller& controller = session_->controller();
    session_->watch.observer = nullptr;
    while (controller.is_mid_scan() && !controller.halt()) {
        session_->advance(io::never);
    }
    restart();
    session_->apply(edit);
    plan_.executable = controller.shared_executable();
    stops_->points.clear();
    player_->clear_always_lines();
    begin_history();
}

void Debugger::begin_history() {
    const runtime::Controller& controller = session_->controller();
    scratch_ = std::make_unique<Session>(plan_.executable, plan_.rig);
    history_ = std::make_unique<History>(*plan_.executable);
    runs_at_scan_end_ = controller.task_runs();
    scans_seen_ = controller.scans();
    stops_->operations = 0;
    was_edited_ = true;
    checkpoint();
}

void Debugger::quietly(const std::function<void()>& action) {
    const Callbacks own = std::exchange(callbacks_, {.take_interrupt = callbacks_.take_interrupt});
    try {
        action();
    } catch (...) {
        callbacks_ = own;
        throw;
    }
    callbacks_ = own;
}

std::string Debugger::to_test(const std::string& path, const Defaults& defaults,
                              std::size_t& left_out) const {
    return transcript_.to_test(path, defaults, plan_.lines, session_->controller().scans(),
                               left_out);
}

} // namespace rungtime::tools
