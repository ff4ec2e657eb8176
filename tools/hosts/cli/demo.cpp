// `rungtime demo`: runs the built-in pick-and-place cell against a simulated robot. The picture is
// drawn from the controller's tags, so it shows only what the ladder has read over Modbus.
#include "io/modbus/explain.hpp"
#include "tools/hosts/cli/arm_picture.hpp"
#include "tools/hosts/cli/terminal.hpp"
#include "tools/hosts/cli/web_run.hpp"
#include "tools/workbench/session/traffic_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

namespace rungtime::tools {
namespace {

constexpr int parts_to_place = 3;
constexpr std::size_t frames_shown = 6;
constexpr int view_rows = arm_picture_rows + static_cast<int>(frames_shown) + 5;
constexpr int view_columns = 78;
constexpr Duration redraw_interval = std::chrono::milliseconds{50};

// Shows the cell: as a picture that is redrawn in place if `animated`, and otherwise as a line for
// each event.
class CellView {
  public:
    CellView(Session& session, bool animated) : session_(session), animated_(animated) {}

    // Call this after each task.
    void update() {
        if (!animated_) {
            print_events();
        } else if (session_.now() >= next_picture_) {
            next_picture_ = session_.now() + redraw_interval;
            draw();
        }
    }

    // Adds a finished transaction to the list under the picture. It leaves out one that repeats its
    // message's last request and answer, and the constant polling of Msg_ReadInput.
    void record_frame(const runtime::ModbusTraffic& traffic) {
        if (traffic.request == nullptr || (traffic.reply == nullptr && traffic.error == 0)) {
            return;
        }
        const io::modbus::Pdu& request = traffic.request->pdu;
        const std::string answer = traffic.reply != nullptr
                                       ? describe_reply(request, traffic.reply->pdu)
                                       : runtime::describe_message_error(traffic.error);
        const std::string summary = fmt::format("{} -> {}", describe_request(request), answer);
        if (std::exchange(last_summary_[traffic.message], summary) == summary ||
            traffic.message->tag->name == "Msg_ReadInput") {
            return;
        }
        frames_.push_back(fmt::format("#{:<5} {}", traffic.request->transaction, summary));
        if (frames_.size() > frames_shown) {
            frames_.pop_front();
        }
    }

    // Draws the picture over the previous one.
    void draw() {
        const ArmScene scene{{number("Arm.Base"), number("Arm.Shoulder"), number("Arm.Elbow")},
                             number("Holding_Part") != 0,
                             number("Part_Waiting") != 0,
                             static_cast<int>(number("Parts_Placed"))};
        std::vector<std::string> lines = {
            fmt::format("Pick and place, in ladder, over Modbus/TCP {:>24.1f} s", seconds()), ""};
        std::ranges::copy(draw_arm(scene), std::back_inserter(lines));
        lines.push_back(fmt::format("{:<26} base {:6.1f}  shoulder {:5.1f}  elbow {:6.1f}", step(),
                                    scene.angles[0], scene.angles[1], scene.angles[2]));
        lines.push_back(
            fmt::format("{:<26} {}", fmt::format("Parts placed: {}", scene.placed), alarm()));
        lines.emplace_back();
        std::ranges::transform(frames_, std::back_inserter(lines), [](const std::string& frame) {
            return frame.substr(0, view_columns);
        });
        lines.resize(view_rows);
        std::string screen = std::exchange(drawn_, true) ? fmt::format("\x1b[{}A", view_rows) : "";
        for (const std::string& line : lines) {
            screen += "\r" + line + "\x1b[K\n";
        }
        out(screen);
    }

  private:
    // Compiles an expression the first time that it is used. `text` must be a string literal, since
    // the cache keeps a view of it.
    const runtime::Probe& probe(std::string_view text) {
        const auto [entry, is_new] = probes_.try_emplace(text);
        return is_new ? entry->second = session_.inspector.compile(text) : entry->second;
    }
    double number(std::string_view text) { return session_.inspector.number(probe(text)); }
    [[nodiscard]] double seconds() const {
        return std::chrono::duration<double>(session_.now()).count();
    }

    std::string step() {
        const std::string name = session_.inspector.text(probe("Step_Names[Step]"));
        return fmt::format("Step {}: {}", number("Step"), name.substr(1, name.size() - 2));
    }

    std::string_view alarm() {
        if (number("Alarm_Robot_Lost") != 0) {
            return "ALARM: the robot does not answer";
        }
        if (number("Alarm_Robot_Fault") != 0) {
            return "ALARM: the robot has a fault";
        }
        return number("Alarm_No_Part") != 0 ? "ALARM: no part was gripped" : "";
    }

    void print_events() {
        const auto event = [&](const std::string& text) {
            out(fmt::format("{:7.3f} s  {}\n", seconds(), text));
        };
        if (const double placed = number("Parts_Placed");
            placed != std::exchange(placed_, placed)) {
            event(fmt::format("Parts placed: {}", placed));
        }
        if (const double index = number("Step"); index != std::exchange(step_, index)) {
            event(step());
        }
        if (const std::string_view now = alarm(); now != std::exchange(alarm_, now)) {
            event(now.empty() ? "The alarm is over" : std::string(now));
        }
    }

    Session& session_;
    bool animated_;
    bool drawn_ = false;
    Time next_picture_{};
    double step_ = -1;
    double placed_ = 0;
    std::string_view alarm_;
    std::map<std::string_view, runtime::Probe> probes_;
    std::map<const void*, std::string> last_summary_;
    std::deque<std::string> frames_;
};

} // namespace

int demo_command(RunOptions options) {
    Rig& rig = options.setup.rig;
    rig.real_time = !options.virtual_time;
    const auto is_robot = [](std::string_view address) {
        return io::parse_endpoint(address).host == "robot";
    };
    if (std::ranges::none_of(
            rig.devices, is_robot,
            [](const std::string& spec) { return io::DeviceSpec(spec).address; }) &&
        std::ranges::none_of(rig.connects, is_robot, [](const std::string& spec) {
            return io::split_at_address(spec).first;
        })) {
        rig.devices.emplace_back("robot");
    }
    const bool default_ending = options.until.empty() && options.web.empty();
    if (default_ending) {
        options.until = fmt::format("Parts_Placed >= {}", parts_to_place);
    }
    // Under the virtual clock, a cell that cannot place its parts would otherwise spin for ever.
    const bool timed = options.length.has_value();
    if (!timed && default_ending && options.virtual_time) {
        options.length = std::chrono::minutes{10};
    }
    options.until_is_optional = default_ending && (timed || !options.virtual_time);
    options.setup.project = "cell.L5X";
    Planner planner;
    const auto files =
        std::make_shared<const api::Files>(api::built_in_files("programs/pick-and-place/"));
    api::Source source{.bytes = files->at(options.setup.project), .files = files, .built_in = true};
    const Plan plan = plan_project(planner, options, source);
    if (!options.web.empty() && options.virtual_time) {
        return run_in_debugger(options, planner, plan, std::move(source));
    }

    ProjectRun run(plan, options);
    if (!options.web.empty()) {
        run_with_page(run, options, std::move(source));
        return run.finish();
    }
    const io::platform::TerminalSize size = screen_size();
    const bool animated = io::platform::is_ansi_terminal(stdout) && rig.real_time &&
                          options.watches.empty() && size.rows > view_rows &&
                          size.columns > view_columns;
    CellView view(run.session, animated);
    run.log.quiet = animated;
    run.after_task = [&] { view.update(); };
    if (animated) {
        run.log.on_traffic = [&](const runtime::ModbusTraffic& traffic) {
            view.record_frame(traffic);
        };
    }
    run.scan_until_stopped();
    if (animated) {
        view.draw();
    }
    if (const io::HostedDevice* robot = run.session.world.router().find_device("robot");
        robot != nullptr && robot->kind == "robot") {
        runtime::Inspector& inspector = run.session.inspector;
        const std::string placed = inspector.text(inspector.compile("robot::placed"));
        out(fmt::format("The robot placed {} {} and dropped {}.\n", placed,
                        placed == "1" ? "part" : "parts",
                        inspector.text(inspector.compile("robot::dropped"))));
    }
    return run.finish();
}

} // namespace rungtime::tools
