// The debugger's queries: where it is paused, how power flows there, and why a tag has its value.
#include "tools/workbench/debug/debugger.hpp"
#include "tools/workbench/debug/reasons.hpp"

namespace rungtime::tools {

std::optional<std::uint32_t> Debugger::current_rung() const {
    const runtime::Thread* paused = session_->controller().paused_thread();
    const auto& halt = session_->controller().halt();
    if (paused != nullptr) {
        return plan_.executable->rung_at(paused->pc);
    }
    return halt && halt->pc ? plan_.executable->rung_at(*halt->pc) : std::nullopt;
}

const ladder::Scope* Debugger::current_scope() const {
    const auto rung =
        session_->controller().paused_thread() == nullptr ? std::nullopt : current_rung();
    return rung ? plan_.executable->routines[plan_.executable->rungs[*rung].routine].scope
                : plan_.scope();
}

std::optional<std::uint32_t> Debugger::next_site() const {
    const std::vector<ladder::Op>& ops = plan_.executable->code.ops;
    const runtime::Thread* paused = session_->controller().paused_thread();
    for (std::size_t pc = paused == nullptr ? ops.size() : paused->pc; pc < ops.size(); ++pc) {
        if (ops[pc].site != ladder::no_site) {
            return ops[pc].site;
        }
    }
    return std::nullopt;
}

// In the rung that is under way, the flows from the next instruction on belong to an earlier scan,
// so they are cleared.
std::vector<SiteFlow> Debugger::flows(InstanceFlows* by_instance) {
    const ladder::Executable& executable = *plan_.executable;
    std::vector<SiteFlow> all =
        history_->flows_at(*scratch_, latest_moment, run_position(), by_instance);
    if (const auto next = next_site()) {
        for (std::size_t site = *next;
             site < all.size() && executable.sites[site].rung == executable.sites[*next].rung;
             ++site) {
            all[site] = {};
        }
        const runtime::Thread& paused = *session_->controller().paused_thread();
        const bool at_rail = executable.code.ops[paused.pc].code == ladder::Opcode::rung;
        all[*next].in = at_rail ? !paused.conditions.zone_off : paused.conditions.rung;
    }
    return all;
}

std::unique_ptr<Explanation> Debugger::start_why(std::string_view text, Span tag) {
    const runtime::Probe probe = session_->inspector.compile(text, tag, current_scope());
    if (!probe.is_tag()) {
        throw ladder::SourceError(tag, ladder::DiagnosticCode::type, "only a tag can be explained");
    }
    return std::make_unique<Explanation>(*history_, *scratch_, run_position(),
                                         observe(*session_, probe, current_scope(), 16));
}

std::string Debugger::why(std::string_view text, Span tag) {
    const std::unique_ptr<Explanation> explanation = start_why(text, tag);
    while (explanation->step()) {
    }
    return explanation->text();
}

} // namespace rungtime::tools
