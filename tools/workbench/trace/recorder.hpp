// Reads the traced values, which are called signals, and passes their changes to the sinks.
#pragma once

#include "tools/workbench/session/session.hpp"
#include "tools/workbench/trace/sinks.hpp"

namespace rungtime::tools {

class Recorder {
  public:
    static constexpr std::size_t max_signals = 1000;

    explicit Recorder(Session& session) : session_(session) {}

    std::vector<Signal> signals;
    std::vector<std::unique_ptr<Sink>> sinks;

    // Adds the operand or expression `text`. A structure or an array becomes a signal for each of
    // its parts. Names are looked up first in `scope`, if that is not null.
    void add(const std::string& text, const ladder::Scope* scope = nullptr);

    // Call this after each task. It writes a row to every sink the first time, and then whenever a
    // signal has changed.
    void sample();

  private:
    Session& session_;
    std::vector<runtime::Probe> probes_; // One for each signal.
    std::uint64_t scans_ = 0;
    bool started_ = false;
};

} // namespace rungtime::tools
