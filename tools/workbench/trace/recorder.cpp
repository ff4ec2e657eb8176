// Compiles each signal once, and compares its text after each task.
#include "tools/workbench/trace/recorder.hpp"

#include <fmt/format.h>

#include <utility>

namespace rungtime::tools {

void Recorder::add(const std::string& text, const ladder::Scope* scope) {
    const runtime::Probe whole = session_.inspector.compile(text, ladder::whole(text), scope);
    ladder::for_each_leaf(
        text, 0, whole.snippet.shape,
        [&](const std::string& path, ladder::Address, const ladder::Shape& shape) {
            if (signals.size() == max_signals) {
                throw std::runtime_error(fmt::format(
                    "a trace has at most {} columns; choose fewer with --tag", max_signals));
            }
            probes_.push_back(session_.inspector.compile(path, ladder::whole(path), scope));
            signals.push_back({path, shape.scalar()});
            return true;
        });
}

void Recorder::sample() {
    const runtime::Controller& controller = session_.controller();
    if (controller.scans() == 0 && !controller.halt()) {
        return;
    }
    bool any = !std::exchange(started_, true);
    for (std::size_t i = 0; i < signals.size(); ++i) {
        std::string value = session_.inspector.text(probes_[i]);
        signals[i].changed = value != signals[i].value;
        if (signals[i].changed) {
            signals[i].value = std::move(value);
            signals[i].number = probes_[i].is_scalar() ? session_.inspector.number(probes_[i]) : 0;
            any = true;
        }
    }
    // A task that ends before the continuous one belongs to the scan that is about to end.
    const bool scan_ended = std::exchange(scans_, controller.scans()) != controller.scans();
    for (std::size_t i = 0; any && i < sinks.size(); ++i) {
        sinks[i]->row(controller.logic_time(),
                      controller.scans() + (scan_ended || session_.controller().is_idle() ? 0 : 1),
                      signals);
    }
}

} // namespace rungtime::tools
