// Carries out the page's commands, on the debugger if there is one, and else on the session itself.
#include "tools/workbench/api/driver.hpp"

namespace rungtime::tools::api {
namespace {

// The limits of the speed, in virtual seconds for each real one.
constexpr double slowest = 0.001;
constexpr double fastest = 100;

// How long one call of `keep_time` may work, and the most real time that it makes up for.
constexpr Duration longest_call = 5 * Driver::tick;

// A visitor for a variant, made of one lambda for each alternative.
template <typename... Lambdas> struct Cases : Lambdas... {
    using Lambdas::operator()...;
};
template <typename... Lambdas> Cases(Lambdas...) -> Cases<Lambdas...>;

} // namespace

Driver::Driver(Session& session, std::function<void(runtime::OnlineEdit&)> apply_edit)
    : real_time_session_(&session), apply_edit_(std::move(apply_edit)) {}

Driver::Driver(Debugger& debugger, bool running)
    : debugger_(&debugger), clock_{.is_virtual = true, .running = running} {
    debugger.listen(&sampler_);
}

Driver::~Driver() {
    if (debugger_ != nullptr) {
        debugger_->listen(nullptr);
    }
}

Session& Driver::session() const {
    return debugger_ != nullptr ? debugger_->session() : *real_time_session_;
}

void Driver::require_virtual_clock() const {
    if (debugger_ == nullptr) {
        throw std::runtime_error("this needs the virtual clock: start rungtime with --virtual");
    }
}

Debugger& Driver::debugger() const {
    require_virtual_clock();
    return *debugger_;
}

std::string Driver::perform(const Command& command) {
    cancel_why();
    std::string answer;
    std::visit(
        Cases{
            [&](const command::Set& set) { input(Line::Kind::set, set.assignment); },
            [&](const command::Force& force) { input(Line::Kind::force, force.assignment); },
            [&](const command::Unforce& unforce) { input(Line::Kind::unforce, unforce.tag); },
            [&](command::Restart) {
                if (debugger_ == nullptr) {
                    session().clear_halt();
                } else if (session().controller().halt()) {
                    debugger_->restart();
                    recorder_.begin_again(*debugger_);
                }
                resume();
            },
            [&](command::Run) { resume(); },
            [&](command::Pause) { pause_and_move([](Debugger&) {}); },
            [&](command::NextRung) {
                pause_and_move([](Debugger& run) { run.step(Stops::StepMode::rung); });
            },
            [&](command::Scan) {
                pause_and_move([](Debugger& run) { run.play(make_line(Line::Kind::scan)); });
            },
            [&](command::Back back) {
                pause_and_move([&](Debugger& run) { run.back(back.scans); });
                sampler_.forget();
            },
            [&](command::SetSpeed wanted) {
                require_virtual_clock();
                clock_.speed = wanted.speed >= slowest && wanted.speed <= fastest
                                   ? wanted.speed
                                   : throw std::runtime_error("the speed goes from 0.001 to 100");
            },
            [&](command::StartOver) {
                start_over(debugger().plan().executable, debugger().plan().rig.devices);
            },
            [&](const command::Why& why) {
                answer = debugger().why(why.tag, ladder::whole(why.tag));
            },
        },
        command);
    return answer;
}

// Under the virtual clock each input is a script line, which can be repeated after `back` and saved
// in a test.
void Driver::input(Line::Kind kind, const std::string& text) {
    runtime::Inspector& inspector = session().inspector;
    if (debugger_ != nullptr) {
        recorder_.play(*debugger_, make_line(kind, text));
    } else if (kind == Line::Kind::set) {
        inspector.set(inspector.compile_assignment(text, ladder::whole(text)));
    } else if (kind == Line::Kind::force) {
        inspector.force(inspector.compile_assignment(text, ladder::whole(text)));
    } else {
        inspector.unforce(inspector.compile(text));
    }
}

// Pauses the run and makes the move. The debugger prints nothing, since the page draws the result.
void Driver::pause_and_move(const std::function<void(Debugger&)>& move) {
    Debugger& run = debugger();
    clock_.running = false;
    forget_position();
    run.quietly([&] { move(run); });
}

// The virtual clock stays paused while a major fault has the controller stopped.
void Driver::resume() { clock_.running = !clock_.is_virtual || !session().controller().halt(); }

// Under the virtual clock, an edit also restarts a controller that a major fault had stopped.
void Driver::apply(runtime::OnlineEdit& edit) {
    if (debugger_ == nullptr) {
        apply_edit_(edit);
        return;
    }
    forget_position();
    clock_.running = clock_.running || session().controller().halt();
    debugger_->apply(edit);
    recorder_.begin_again(*debugger_);
}

void Driver::start_over(std::shared_ptr<const ladder::Executable> executable,
                        std::vector<std::string> devices) {
    Plan plan = {
        .executable = std::move(executable), .has_project = true, .rig = debugger().plan().rig};
    plan.rig.devices = std::move(devices);
    const Session trial(plan.executable, plan.rig); // If this throws, the old run goes on.
    forget_position();
    clock_.running = clock_.running || session().controller().halt();
    debugger_->start_over(std::move(plan));
    sampler_.forget_run();
    recorder_ = {};
    ++starts_;
}

Recording Driver::recording() { return recorder_.finish(debugger()); }

RunSnapshot Driver::snapshot(const SampleRequest& request) {
    if (!clock_.running && !position_) {
        PausedPosition position{.site = debugger().next_site()};
        position.flows = debugger().flows(&position.by_instance);
        position_ = std::make_shared<PausedPosition>(std::move(position));
    }
    RunSnapshot taken = sampler_.snapshot(request);
    taken.clock = clock_;
    taken.paused = clock_.running ? nullptr : position_;
    return taken;
}

void Driver::let_time_pass(Duration real_time, Time end) {
    if (clock_.running && !explanation_) {
        forget_position();
        clock_.running =
            debugger().run_for(std::chrono::duration_cast<Duration>(real_time * clock_.speed), end);
    }
}

void Driver::keep_time(Time end) {
    const auto now = std::chrono::steady_clock::now();
    if (now - last_tick_ < tick) {
        return;
    }
    const Duration elapsed = std::min<Duration>(now - std::exchange(last_tick_, now), longest_call);
    if (explanation_) {
        work_on_why();
    } else if (clock_.running) {
        const std::chrono::duration<double> due =
            std::min<std::chrono::duration<double>>(elapsed * clock_.speed, longest_run_);
        let_time_pass(std::chrono::duration_cast<Duration>(due / clock_.speed), end);
        const std::chrono::duration<double> taken =
            std::max<Duration>(std::chrono::steady_clock::now() - now, tick);
        longest_run_ = std::max<Duration>(
            std::chrono::duration_cast<Duration>(due * (longest_call / taken)), tick / 10);
    }
}

void Driver::start_why(const std::string& tag) {
    explained_.reset();
    explanation_ = debugger().start_why(tag, ladder::whole(tag));
    work_on_why();
}

void Driver::work_on_why() {
    const auto deadline = std::chrono::steady_clock::now() + longest_call;
    while (explanation_->step()) {
        if (std::chrono::steady_clock::now() >= deadline) {
            return;
        }
    }
    explained_ = explanation_->text();
    explanation_ = nullptr;
}

Driver::WhyStatus Driver::why_status() const {
    if (explanation_) {
        return {.percent = explanation_->percent_searched()};
    }
    if (!explained_) {
        throw std::runtime_error(
            "the search was cancelled, or the run was changed before it ended");
    }
    return {explained_, 100};
}

} // namespace rungtime::tools::api
