// Finds power flow by running task samples again under an observer.
#include "tools/workbench/api/replica.hpp"

#include "tools/workbench/debug/values.hpp"

#include <algorithm>

namespace rungtime::tools::api {

void Replica::load(const RunSnapshot& snapshot) {
    if (!session_ ||
        session_->controller().shared_executable() != snapshot.controller.shared_executable()) {
        session_ = std::make_unique<Session>(snapshot.controller.shared_executable(),
                                             Rig{.pace = {.native = false}});
        instances_.clear();
        tasks_.assign(snapshot.samples.size(), {});
    }
    session_->controller() = snapshot.controller;
}

const std::vector<ladder::Instance>& Replica::instances(const ladder::Scope& add_on) {
    if (!instances_.contains(&add_on)) {
        instances_[&add_on] = ladder::instances_of(session_->controller().executable(), add_on);
    }
    return instances_.at(&add_on);
}

std::optional<ladder::Address> Replica::instance_address(const ladder::Scope& add_on,
                                                         const std::string& name) {
    try {
        const runtime::Location at = session_->inspector.locate(session_->inspector.compile(name));
        return at.shape == ladder::Shape{add_on.instance} ? std::optional(at.address)
                                                          : std::nullopt;
    } catch (const std::runtime_error&) {
        return std::nullopt;
    }
}

std::optional<ladder::Instance> Replica::choose_instance(const ladder::Scope& add_on,
                                                         const std::string& name) {
    const std::vector<ladder::Instance>& all = instances(add_on);
    auto found = std::ranges::find_if(
        all, [&](const ladder::Instance& each) { return ladder::same_name(each.tag, name); });
    if (found != all.end()) {
        return *found;
    }
    std::optional<ladder::Address> address = instance_address(add_on, name);
    const bool is_named = address.has_value();
    if (const runtime::Thread* paused = session_->controller().paused_thread();
        paused != nullptr && !is_named) {
        address = paused->pointers[add_on.base].address;
    }
    found = std::ranges::find_if(all, [&](const ladder::Instance& each) {
        return address && instance_address(add_on, each.tag) == address;
    });
    if (is_named) { // Its InOut parameters are known only if a call names the same tag.
        return found == all.end() ? ladder::Instance{name}
                                  : ladder::Instance{name, found->references, found->calls};
    }
    return all.empty() ? std::nullopt : std::optional(found == all.end() ? all.front() : *found);
}

void Replica::replay_new_samples(const RunSnapshot& snapshot, bool by_instance) {
    for (std::size_t i = 0; i < snapshot.samples.size(); ++i) {
        const auto& sample = snapshot.samples[i];
        ReplayedTask& task = tasks_[i];
        if (sample && (task.sample != sample || (by_instance && !task.by_instance))) {
            task = {sample};
            runtime::Controller copy = *sample;
            FlowRecorder recorder(copy.executable());
            recorder.by_instance = by_instance ? &task.by_instance.emplace() : nullptr;
            copy.replay_current_task(recorder);
            task.flows = std::move(recorder.flows);
        }
    }
}

Live::Flow Replica::flow_through(const RunSnapshot& snapshot, std::uint32_t site,
                                 std::optional<ladder::Address> instance) const {
    const auto find_in = [&](const InstanceFlows& flows) {
        const auto found = flows.find({site, instance.value_or(0)});
        return found == flows.end() ? SiteFlow{} : found->second;
    };
    SiteFlow flow;
    if (snapshot.paused) {
        // In the instance that is paused, the rest of the rung has not run yet.
        const ladder::Executable& executable = snapshot.controller.executable();
        const runtime::Thread* thread = snapshot.controller.paused_thread();
        const std::uint32_t rung = executable.sites[site].rung;
        const ladder::Scope& scope = *executable.routines[executable.rungs[rung].routine].scope;
        const bool is_paused_here = thread != nullptr && snapshot.paused->site &&
                                    executable.sites[*snapshot.paused->site].rung == rung &&
                                    thread->pointers[scope.base].address == instance;
        flow = instance && !is_paused_here ? find_in(snapshot.paused->by_instance)
                                           : snapshot.paused->flows[site];
    }
    for (const ReplayedTask& task : tasks_) {
        if (!snapshot.paused && !flow.seen && task.sample) {
            flow = instance && task.by_instance ? find_in(*task.by_instance) : task.flows[site];
        }
    }
    return {flow.in, flow.out};
}

Live Replica::live(const RunSnapshot& snapshot, const ladder::Scope& scope,
                   const ladder::Instance* instance) {
    std::optional<ladder::Address> address;
    if (instance != nullptr) { // No instance lies at 0, so one that cannot be found has no flow.
        address = instance_address(scope, instance->tag).value_or(0);
    }
    if (!snapshot.paused) {
        replay_new_samples(snapshot, address.has_value());
    }
    Live result = live_values(*session_);
    // Numbers are padded to one width, so that the rung does not shift as they count up.
    result.value = [value = result.value, instance, &snapshot](std::string_view operand,
                                                               const ladder::Scope& owner) {
        constexpr std::size_t room = 6;
        std::string text = owner.kind == ladder::Scope::Kind::add_on
                               ? value(ladder::with_full_names(owner, instance, operand),
                                       snapshot.controller.executable().symbols.controller)
                               : value(operand, owner);
        const bool is_bit = text.size() == 1 && text < "2";
        text.resize(std::max(text.size(), text.empty() || is_bit ? 0 : room), ' ');
        return text;
    };
    result.flow = [this, &snapshot, address](std::uint32_t site) {
        return flow_through(snapshot, site, address);
    };
    result.current_site = snapshot.paused ? snapshot.paused->site : std::nullopt;
    return result;
}

} // namespace rungtime::tools::api
