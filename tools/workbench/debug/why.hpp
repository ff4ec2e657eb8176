// Explains a tag's value: what last changed it, the conditions that decided that, and their causes.
#pragma once

#include "tools/workbench/debug/history.hpp"

namespace rungtime::tools {

// A tag, or a part of one, whose value is to be explained.
struct ObservedValue {
    std::string name;
    std::string value;
    std::string about; // Its description, and what it is an alias for.
    Extent extent;     // Empty for a constant, which needs no explanation.
    ladder::Shape shape;
    bool is_forced = false;
    Moment read_at = latest_moment; // When it had that value.
};

// An explanation that is being worked out. A long history takes long to search, so the work is done
// in short steps, between which the caller can do something else or give up.
class Explanation {
  public:
    // The history is run again in `session`, whose state is lost at each step. Both must outlive
    // the explanation, and the run must not move or change until its last step.
    Explanation(History& history, Session& session, const RunPosition& now,
                const ObservedValue& subject);
    Explanation(const Explanation&) = delete;
    Explanation& operator=(const Explanation&) = delete;
    Explanation(Explanation&&) = delete;
    Explanation& operator=(Explanation&&) = delete;
    ~Explanation();

    // Does a little more of the work. Returns false once all is done.
    bool step();
    // How much of the history has been searched, from 0 to 100. It may be done well before 100.
    [[nodiscard]] unsigned percent_searched() const;
    // The explanation so far, in whole lines.
    [[nodiscard]] std::string text() const;

  private:
    class Explainer;
    std::unique_ptr<Explainer> explainer_;
};

} // namespace rungtime::tools
