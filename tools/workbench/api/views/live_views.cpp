// The JSON for the parts of the page that change as the project runs: rungs with their power flow,
// values, forces, faults, devices and the trend.
#include "tools/workbench/api/views/views.hpp"

#include "tools/workbench/compare/sequence.hpp"

#include <fmt/format.h>

namespace rungtime::tools::api {
namespace {

using ladder::Executable;

constexpr std::size_t most_rungs = 100;
constexpr std::size_t most_values = 400;

double milliseconds(Time time) { return std::chrono::duration<double, std::milli>(time).count(); }

Json place_of(const Executable& executable, std::optional<std::uint32_t> rung) {
    if (!rung) {
        return Json::object();
    }
    const ladder::RungInfo& info = executable.rungs[*rung];
    return {{"routine", executable.routines[info.routine].name}, {"rung", info.source->number}};
}

// For each rung of the draft's routine, the running rung that it is, as an index in the running
// executable. A rung that was added, changed or moved has none.
std::vector<std::optional<std::uint32_t>> running_rungs(const ladder::RoutineInfo& drafted,
                                                        const ladder::RoutineInfo* running) {
    const auto texts_of = [](const ladder::RoutineInfo& routine) {
        std::vector<std::string_view> texts;
        for (const ladder::model::Rung& rung : routine.source->rungs()) {
            texts.emplace_back(rung.text);
        }
        return texts;
    };
    std::vector<std::optional<std::uint32_t>> found(drafted.source->rungs().size());
    if (running == nullptr) {
        return found;
    }
    for (const auto& [before, after] :
         compare::common_subsequence(texts_of(*running), texts_of(drafted))) {
        if (running->source->rungs()[before].comment == drafted.source->rungs()[after].comment) {
            found[after] = running->first_rung + static_cast<std::uint32_t>(before);
        }
    }
    return found;
}

// Adds the requested rungs of the draft to `state`. Those that are also running are drawn with live
// values. For an Add-On Instruction it also adds the instances, and the one that is shown.
void add_rungs(Json& state, const Json& request, const RunSnapshot& snapshot, Replica& replica,
               const Executable& drafted) {
    const std::string name = request.at("routine");
    const Executable& executable = snapshot.controller.executable();
    const auto routine = std::ranges::find(drafted.routines, name, &ladder::RoutineInfo::name);
    const auto found = std::ranges::find(executable.routines, name, &ladder::RoutineInfo::name);
    const ladder::RoutineInfo* running = found == executable.routines.end() ? nullptr : &*found;
    if (routine == drafted.routines.end()) {
        return;
    }
    std::optional<ladder::Instance> chosen;
    if (running != nullptr && running->scope->kind == ladder::Scope::Kind::add_on) {
        chosen = replica.choose_instance(*running->scope, request.value("instance", ""));
        state["instance"] = chosen ? chosen->tag : "";
        state["calls"] = chosen ? chosen->calls : 0;
        for (const ladder::Instance& each : replica.instances(*running->scope)) {
            state["instances"].push_back(each.tag);
        }
    }
    const ladder::Instance* instance = chosen ? &*chosen : nullptr;
    const Live live =
        running == nullptr ? Live{} : replica.live(snapshot, *running->scope, instance);
    const int width = request.value("width", 100);
    const std::size_t count = std::min(request.value("count", most_rungs), most_rungs);
    const auto same_rungs = running_rungs(*routine, running);
    Json& rungs = state["rungs"];
    for (std::size_t i = request.value("first", std::size_t{});
         i < routine->source->rungs().size() && rungs.size() < count; ++i) {
        const ladder::model::Rung& rung = routine->source->rungs()[i];
        const auto same_rung = same_rungs[i];
        rungs.push_back(same_rung ? drawing_of(executable, *same_rung, width, live, instance)
                                  : drawing_of(drafted,
                                               routine->first_rung + static_cast<std::uint32_t>(i),
                                               width, {}, instance));
        rungs.back().update({{"index", i}, {"number", rung.number}, {"edited", !same_rung}});
    }
}

Json values_of(const Json& names, Session& session) {
    Json values = Json::object();
    for (std::size_t i = 0; i < names.size() && i < most_values; ++i) {
        const std::string name = names.at(i);
        try {
            const runtime::Probe probe = session.inspector.compile(name);
            const runtime::Location at = session.inspector.locate(probe);
            values[name] = {{"text", ladder::format_value(at.memory, at.address, at.shape, 4)},
                            {"type", at.shape.name()},
                            {"forced", probe.is_tag() && session.controller().is_forced(
                                                             at.address, at.shape.bits())}};
        } catch (const std::runtime_error&) {
            values[name] = nullptr; // The running version has no such tag or element.
        }
    }
    return values;
}

// The name of each forced tag, member or bit.
Json forces_of(const RunSnapshot& snapshot) {
    Json names = Json::array();
    for (const runtime::Force& force : snapshot.controller.forces()) {
        const ladder::Tag* tag = snapshot.controller.executable().symbols.tag_at(force.address);
        if (tag == nullptr) {
            continue;
        }
        std::string name = tag->full_name();
        if (force.bits != tag->shape.bits()) {
            ladder::for_each_leaf(
                tag->full_name(), tag->address, tag->shape,
                [&](const std::string& path, ladder::Address address, const ladder::Shape& shape) {
                    if (!force.overlaps(address, shape.bits())) {
                        return true;
                    }
                    name = force.bits < shape.bits()
                               ? fmt::format("{}.{}", path, force.address - address)
                               : path;
                    return false;
                });
        }
        names.push_back(name);
    }
    return names;
}

// The rung of the first MSG that names the message.
std::optional<std::uint32_t> rung_of(const Executable& executable,
                                     const ladder::MessageInfo& message) {
    for (const ladder::Op& op : executable.code.ops) {
        if (op.count == 1 && op.site != ladder::no_site && op.when != 0 &&
            executable.code.operands[op.first].address == message.tag->address &&
            executable.code.operands[op.first].bits == message.tag->shape.bits()) {
            return executable.sites[op.site].rung;
        }
    }
    return std::nullopt;
}

// Major and minor faults, failed messages and hints about connections, each with its rung if known.
Json faults_of(const RunSnapshot& snapshot) {
    const Executable& executable = snapshot.controller.executable();
    Json faults = Json::array();
    const auto add = [&](std::string_view kind, const std::string& text,
                         std::optional<std::uint32_t> rung) {
        faults.push_back(place_of(executable, rung));
        faults.back().update({{"severity", kind}, {"message", text}});
    };
    const auto add_fault = [&](std::string_view kind, const runtime::RaisedFault& raised) {
        add(kind, to_string(raised.fault),
            raised.pc ? executable.rung_at(*raised.pc) : std::nullopt);
        faults.back().update({{"time", milliseconds(raised.time)}, {"count", raised.count}});
    };
    if (snapshot.controller.halt()) {
        add_fault("major fault", *snapshot.controller.halt());
    }
    for (const auto& [kind, entries] :
         {std::pair{"cleared major fault", &snapshot.controller.faults().cleared},
          {"minor fault", &snapshot.controller.faults().minors}}) {
        for (std::size_t i = 0; i < entries->size() && (*entries)[i].count > 0; ++i) {
            add_fault(kind, (*entries)[i]);
        }
    }
    for (const auto& [message, error] : snapshot.message_errors) {
        add("message", fmt::format("{} ended in {}", message->tag->name, error),
            rung_of(executable, *message));
    }
    for (const io::Hint& hint : snapshot.hints) {
        add("message",
            hint.kind == io::Hint::Kind::problem
                ? hint.text
                : fmt::format(
                      "nothing is sent to '{}'. Start rungtime with --device or --connect for it",
                      hint.text),
            std::nullopt);
    }
    return faults;
}

} // namespace

Json run_state(const Json& request, const RunSnapshot& snapshot, Replica& replica, Draft& draft) {
    replica.load(snapshot);
    std::optional<std::uint32_t> next_rung;
    if (snapshot.paused && snapshot.paused->site) {
        next_rung = snapshot.controller.executable().sites[*snapshot.paused->site].rung;
    }
    Json state = {{"revision", draft.revision()},
                  {"time", milliseconds(snapshot.time)},
                  {"scans", snapshot.controller.scans()},
                  {"virtual", snapshot.clock.is_virtual},
                  {"running", snapshot.clock.running && !snapshot.controller.halt()},
                  {"speed", snapshot.clock.speed},
                  {"halted", snapshot.controller.halt().has_value()},
                  {"next", place_of(snapshot.controller.executable(), next_rung)},
                  {"values", values_of(request.value("values", Json::array()), replica.session())},
                  {"forces", forces_of(snapshot)},
                  {"faults", faults_of(snapshot)},
                  {"exchanges", exchanges(request, snapshot)},
                  {"rungs", Json::array()},
                  {"instances", Json::array()},
                  {"devices", Json::array()},
                  {"trend", Json::array()}};
    if (request.contains("routine")) {
        add_rungs(state, request, snapshot, replica, *draft.compiled().executable);
    }
    for (const DeviceView& device : snapshot.devices) {
        state["devices"].push_back(
            {{"name", device.name},
             {"kind", device.kind},
             {"state", std::map<std::string, double>(device.values.begin(), device.values.end())}});
    }
    for (const TrendPoint& point : snapshot.trend) {
        state["trend"].push_back({point.serial, point.tag, milliseconds(point.time), point.value});
    }
    return state;
}

} // namespace rungtime::tools::api
