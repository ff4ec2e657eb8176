// Follows a value back through the history: its last change, then the inputs of that change, and
// so on, to a limited depth.
#include "tools/workbench/debug/why.hpp"

#include "ladder/analysis/accesses.hpp"
#include "ladder/source/text.hpp"
#include "ladder/types/structures/timer.hpp"
#include "tools/workbench/debug/changes.hpp"
#include "tools/workbench/debug/reasons.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <set>

namespace rungtime::tools {
namespace {

constexpr int deepest = 6;        // Causes of causes. Each takes two levels of indentation.
constexpr int most_searches = 40; // Each runs a part of the history again.

} // namespace

// An explanation is a tree, which is written depth first. What remains to do is kept as a list of
// steps, and not on the call stack, so that the work can stop after any of them.
class Explanation::Explainer {
  public:
    Explainer(History& past, Session& session, const RunPosition& now)
        : history(past), session_(session), now_(now),
          executable_(session.controller().executable()), accesses_(executable_) {}

    History& history;
    std::string text;

    // Adds a step. It comes after those that the present step has added, and before all others.
    void then(std::function<void()> next) { added_.push_back(std::move(next)); }

    bool step() {
        std::move(added_.rbegin(), added_.rend(), std::back_inserter(steps_));
        added_.clear();
        if (steps_.empty()) {
            return false;
        }
        const std::function<void()> next = std::move(steps_.back());
        steps_.pop_back();
        next();
        return true;
    }

    void add_line(int depth, const std::string& line) {
        text +=
            std::string(static_cast<std::size_t>(depth) * 2, ' ') + ladder::printable(line) + "\n";
    }

    // Explains the last change of the subject before it was read.
    void explain_last_change(const ObservedValue& subject, int depth) {
        if (subject.extent.end != 0 && depth <= 2 * deepest && ++searches_ <= most_searches) {
            search_on({history, subject.extent, subject.read_at}, subject, depth);
        }
    }

    // If the subject is a bit that is off, explains why each coil, timer or counter that writes it
    // has not turned it on.
    void explain_idle_writers(const ObservedValue& bit, int depth) {
        if (bit.extent.end - bit.extent.begin != 1 || bit.value != "0") {
            return;
        }
        for (const ladder::Access& access : accesses_.all()) {
            if (can_turn_on(access, bit.extent)) {
                then([=, this] {
                    explain_writer(access.site, access.bits.range(), bit.read_at, depth);
                });
            }
        }
    }

  private:
    void search_on(ChangeSearch search, const ObservedValue& subject, int depth) {
        if (search.step(history, session_, now_)) {
            then([=, this] { search_on(search, subject, depth); });
        } else {
            then([=, this] { explain_change(search.found, subject, depth); });
        }
    }

    void explain_change(const std::optional<Change>& change, const ObservedValue& subject,
                        int depth) {
        if (!change) {
            const std::uint64_t oldest = history.checkpoints.front().at.scans;
            add_line(depth,
                     oldest > 0
                         ? fmt::format("{} has not changed since scan {}, where the history ends",
                                       subject.name, oldest)
                         : fmt::format("{} has had this value from the start", subject.name));
            explain_idle_writers(subject, depth);
            return;
        }
        const std::string when =
            fmt::format("at {} ms, {}scan {}", format_milliseconds(change->time),
                        change->pc ? "" : "after ", change->scan);
        const std::uint32_t site =
            change->pc ? executable_.code.ops[*change->pc].site : ladder::no_site;
        if (site == ladder::no_site) {
            add_line(depth,
                     fmt::format("{} was changed by {}, {}", subject.name,
                                 change->pc ? "a parameter connection" : change->cause, when));
            return;
        }
        const bool is_new = explained_changes_.insert(change->moment).second;
        add_line(depth, fmt::format("{} was changed by {} in {}, {}{}", subject.name, text_of(site),
                                    executable_.describe_rung(executable_.sites[site].rung), when,
                                    is_new ? "" : " (see above)"));
        if (is_new) {
            std::vector<SiteFlow> flows = history.flows_at(session_, change->moment + 1, now_);
            const bool is_parameter =
                executable_.code.ops[*change->pc].code == ladder::Opcode::take;
            const std::uint32_t source = is_parameter ? last_to_pass(flows, site) : site;
            const bool powered = flows[source].in;
            history.flows_at(session_, change->moment, now_);
            add_reasons(reasons_for(session_, std::move(flows), source, change->moment, powered),
                        depth + 1);
        }
    }

    // Whether it is a coil's, a timer's or a counter's own write, at a fixed place that has the
    // bit.
    [[nodiscard]] bool can_turn_on(const ladder::Access& access, const Extent& bit) const {
        const ladder::Instruction* row =
            ladder::instruction_of(executable_.code.ops[access.pc].code);
        return row != nullptr && row->turns_bit_on && access.operand == 0 &&
               !access.bits.is_bound() && access.bits.base == 0 &&
               bit.overlaps({access.bits.begin, access.bits.range().end});
    }

    void explain_writer(std::uint32_t site, const ladder::BitRange& target, Moment moment,
                        int depth) {
        if (searches_ > most_searches || !explained_writers_.insert(site).second) {
            return;
        }
        ++searches_;
        std::vector<SiteFlow> flows = history.flows_at(session_, moment, now_);
        const SiteFlow flow = flows[site];
        const std::string where = fmt::format(
            "{} in {}", text_of(site), executable_.describe_rung(executable_.sites[site].rung));
        if (flow.in && target.end - target.begin == 1) {
            add_line(depth, where + " is true, so something after it turned the bit off");
            return;
        }
        const std::vector<Reason> reasons =
            reasons_for(session_, std::move(flows), site, moment, flow.in);
        if (flow.in) {
            // A COUNTER has its ACC and PRE where a TIMER does.
            using ladder::structures::Timer;
            const auto member = [&](ladder::Address offset) {
                return ladder::load<std::int32_t>(
                    &session_.controller().memory()[(target.begin + offset) / 8]);
            };
            add_line(depth, fmt::format("{} has power: ACC is {}, and PRE is {}", where,
                                        member(ladder::offset_of(&Timer::acc)),
                                        member(ladder::offset_of(&Timer::pre))));
        } else {
            add_line(depth, where + (flow.seen ? " has no power" : " has not been scanned lately"));
            if (reasons.empty() && flow.seen) {
                add_line(depth + 1, "no contact blocks it, so it lies in an MCR zone that is off");
            }
        }
        add_reasons(reasons, depth + 1);
    }

    // The JSR or RET whose values the instruction at `taker` has just received.
    [[nodiscard]] std::uint32_t last_to_pass(const std::vector<SiteFlow>& flows,
                                             std::uint32_t taker) const {
        std::uint32_t latest = taker;
        for (std::uint32_t i = 0; i < flows.size(); ++i) {
            const ladder::Instruction* row = executable_.sites[i].instruction;
            const bool passes = i != taker && flows[i].in && row != nullptr &&
                                (row->form == ladder::Form::jsr || row->form == ladder::Form::ret);
            latest =
                passes && (latest == taker || flows[i].moment > flows[latest].moment) ? i : latest;
        }
        return latest;
    }

    [[nodiscard]] std::string_view text_of(std::uint32_t site) const {
        return executable_.text_at(executable_.sites[site].place);
    }

    // Prints each reason with its inputs, and then explains those.
    void add_reasons(const std::vector<Reason>& reasons, int depth) {
        for (const Reason& reason : reasons) {
            std::string line = reason.text;
            for (const ObservedValue& input : reason.inputs) {
                line += fmt::format("{} {} = {}", &input == reason.inputs.data() ? ":" : ",",
                                    input.name, input.value);
            }
            then([=, this] { add_line(depth, line); });
            for (const ObservedValue& input : reason.inputs) {
                then([=, this] { explain_last_change(input, depth + 1); });
            }
        }
    }

    Session& session_;
    RunPosition now_;
    const ladder::Executable& executable_;
    ladder::Accesses accesses_;
    std::set<Moment> explained_changes_;
    std::set<std::uint32_t> explained_writers_; // By site.
    int searches_ = 0;
    std::vector<std::function<void()>> steps_; // The next is last.
    std::vector<std::function<void()>> added_; // By the present step, in their order.
};

Explanation::Explanation(History& history, Session& session, const RunPosition& now,
                         const ObservedValue& subject, bool is_forced)
    : explainer_(std::make_unique<Explainer>(history, session, now)) {
    explainer_->add_line(0, fmt::format("{} = {}", subject.name, subject.value));
    explainer_->then([this, subject] { explainer_->explain_last_change(subject, 1); });
    explainer_->then([this, subject] { explainer_->explain_idle_writers(subject, 1); });
    if (is_forced) {
        explainer_->then(
            [this] { explainer_->add_line(1, "It is forced, so logic cannot change it."); });
    }
}

Explanation::~Explanation() = default;

bool Explanation::step() { return explainer_->step(); }

unsigned Explanation::percent_searched() const {
    const std::deque<Checkpoint>& all = explainer_->history.checkpoints;
    const auto is_searched = [](const Checkpoint& each) { return !each.changed.empty(); };
    return static_cast<unsigned>(100 * std::ranges::count_if(all, is_searched) / std::ssize(all));
}

const std::string& Explanation::text() const { return explainer_->text; }

} // namespace rungtime::tools
