// Follows a value back through the history: its last change, then the inputs of that change, and
// so on, to a limited depth.
#include "tools/workbench/debug/why.hpp"

#include "ladder/source/text.hpp"
#include "tools/workbench/debug/cause_tree.hpp"
#include "tools/workbench/debug/findings.hpp"
#include "tools/workbench/search/notes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <functional>
#include <map>
#include <set>
#include <tuple>

namespace rungtime::tools {
namespace {

constexpr int deepest = 6;        // Causes of causes.
constexpr int most_searches = 40; // Each runs a part of the history again.
constexpr int most_writers = 12;  // Of one value.

// The controller's own flags change in every scan, or with every result, and are not recorded.
std::string_view meaning_of_flag(ladder::Address address) {
    if (address == ladder::system_area::first_scan) {
        return "is on only during a program's first scan";
    }
    return address == ladder::system_area::minor
               ? "is turned on by a minor fault, and off when a program starts its scan"
               : "is a status flag, which each instruction that stores a number sets or clears";
}

} // namespace

// An explanation is a tree. What remains to do is kept as a queue of steps, so that the work can
// stop after any of them. The nearest causes come first, so it is the remote ones that the limits
// cut off.
class Explanation::Explainer {
  public:
    Explainer(History& past, Session& session, const RunPosition& now, const ObservedValue& subject)
        : history(past), session_(session), now_(now),
          executable_(session.controller().executable()), index_(executable_),
          root_(nodes_.emplace_back(Cause{fmt::format("{} = {}", subject.name, subject.value)})) {
        if (!subject.about.empty()) {
            add(root_, fmt::format("({})", subject.about));
        }
        explain_value(subject, {&add(root_)});
    }

    History& history;

    bool step() {
        if (steps_.empty()) {
            return false;
        }
        const std::function<void()> next = std::move(steps_.begin()->second);
        steps_.erase(steps_.begin());
        next();
        return true;
    }

    [[nodiscard]] std::string text() const {
        std::string text = to_text(root_);
        if (has_more_) {
            text += "  There are more causes. Ask about one of these to go on from it.\n";
        }
        if (!unreadable_.empty()) {
            const std::string list =
                list_unreadable(executable_, {unreadable_.begin(), unreadable_.end()});
            text += fmt::format("  Logic that is left out of this run may be the cause: {}.\n",
                                ladder::printable(list));
        }
        if (lacks_writers_) {
            text += "  This file is only a part of its project, whose rest may be the cause.\n";
        }
        return text;
    }

  private:
    // Where the lines about a value go, and how far that is from the subject.
    struct Spot {
        Cause* node = nullptr;
        int depth = 0;    // In causes.
        int distance = 0; // The same, but what did not happen counts for more than what did.
    };

    Cause& add(Cause& parent, std::string line = {}) {
        parent.children.push_back(&nodes_.emplace_back(Cause{std::move(line)}));
        return nodes_.back();
    }

    // Queues a step that runs a part of the history again. It is dropped after too many of those.
    void queue_search(int distance, std::function<void()> search) {
        steps_.emplace(distance, [this, search = std::move(search)] {
            if (++searches_ <= most_searches) {
                search();
            } else {
                has_more_ = true;
            }
        });
    }

    // Explains the last change of the value before it was read, and then its writers.
    void explain_value(const ObservedValue& value, Spot spot) {
        if (value.extent.end == 0) {
            return;
        }
        if (value.extent.begin < ladder::system_area::end) {
            add(*spot.node, fmt::format("{} {}", value.name, meaning_of_flag(value.extent.begin)));
        } else if (spot.depth >= deepest) {
            has_more_ = true;
        } else {
            queue_search(spot.distance, [=, this] {
                search_on({history, value.extent, value.read_at}, value, spot);
            });
        }
    }

    void search_on(ChangeSearch search, const ObservedValue& value, Spot spot) {
        if (search.step(history, session_, now_)) {
            steps_.emplace(-1, [=, this] { search_on(search, value, spot); });
        } else {
            steps_.emplace(-1, [=, this] { report_change(search.found, value, spot); });
        }
    }

    void report_change(const std::optional<Change>& change, const ObservedValue& value, Spot spot) {
        // A seal-in names its own coil, and many rungs name one permissive. Each counts only once.
        if (!change && !unchanged_.insert(value.extent.begin).second) {
            --searches_;
        }
        ladder::Uses uses = index_.uses_of(
            {{.begin = value.extent.begin, .size = value.extent.end - value.extent.begin}});
        std::ranges::stable_partition(uses.all, &ladder::Use::runs);
        if (change) {
            Rewinder past(history, session_, now_);
            const Finding finding = explain_change(past, index_, *change, value, uses);
            Cause& node = add(*spot.node, finding.line);
            const Cause* first =
                change->pc ? explained_changes_.emplace(change->moment, &node).first->second
                           : &node;
            if (first == &node) {
                add_reasons(finding, {&node, spot.depth, spot.distance});
            } else {
                node.same_as = first;
            }
        } else if (const std::uint64_t oldest = history.checkpoints.front().at.scans; oldest > 0) {
            add(*spot.node, fmt::format("{} has not changed since scan {}, where the history ends",
                                        value.name, oldest));
        } else {
            add(*spot.node, value.name + " has had this value from the start");
        }
        if (value.is_forced) {
            add(*spot.node, "It is forced, so logic cannot change it.");
            return;
        }
        add_writers(uses, value,
                    {.is_subject = spot.depth == 0,
                     .is_unchanged = !change,
                     .is_from_outside = change && !change->pc,
                     .is_off = value.extent.end - value.extent.begin == 1 && value.value == "0"},
                    spot);
    }

    void add_writers(const ladder::Uses& uses, const ObservedValue& value, const Question& question,
                     Spot spot) {
        if (const ladder::Tag* tag = executable_.symbols.tag_at(value.extent.begin);
            tag != nullptr && (question.is_subject || question.is_unchanged)) {
            const std::vector<std::uint32_t> routines = unreadable_users(executable_, *tag);
            unreadable_.insert(routines.begin(), routines.end());
            lacks_writers_ |= question.is_unchanged && is_cut_short(executable_, *tag->scope);
        }
        int count = 0;
        for (const ladder::Use& use : uses.all) {
            if (use.writes() && (!use.runs() || is_worth_explaining(use, question)) &&
                explained_writers_.emplace(use.instruction, use.calls, value.extent.begin).second &&
                (use.runs() ? ++count : 0) <= most_writers) {
                add_writer(
                    use, value, question,
                    {&add(*spot.node), spot.depth, spot.distance + (spot.depth == 0 ? 0 : 2)});
            }
        }
        if (count > most_writers) {
            add(*spot.node, fmt::format("{} has {} more writers, which 'find' lists", value.name,
                                        count - most_writers));
        }
    }

    void add_writer(const ladder::Use& use, const ObservedValue& value, const Question& question,
                    Spot spot) {
        if (!use.runs()) {
            spot.node->line =
                fmt::format("{} is left out of this run, and may be the cause: it {} {}",
                            name_instruction(executable_, *use.instruction, use.instance),
                            use.is_possible ? "may write" : "writes", value.name);
            return;
        }
        queue_search(spot.distance, [=, this] {
            Rewinder past(history, session_, now_);
            const WriterFinding finding = explain_writer(past, index_, use, value);
            // An assignment that ran has been explained as the change.
            if (!finding.was_scanned || question.is_unchanged || question.is_off || use.input) {
                spot.node->line = finding.line;
                add_reasons(finding, spot);
            }
        });
    }

    // Adds each reason with its inputs, and then explains those. A tag is described only once.
    void add_reasons(const Finding& finding, Spot spot) {
        for (const Reason& reason : finding.reasons) {
            Cause& node = add(*spot.node, reason.text);
            for (const ObservedValue& input : reason.inputs) {
                const bool describes =
                    !input.about.empty() && described_.emplace(input.name, input.about).second;
                node.line +=
                    fmt::format("{} {} = {}{}", &input == reason.inputs.data() ? ":" : ",",
                                input.name, input.value, describes ? " (" + input.about + ")" : "");
                explain_value(input, {&add(node), spot.depth + 1, spot.distance + 1});
            }
        }
    }

    Session& session_;
    RunPosition now_;
    const ladder::Executable& executable_;
    ladder::CrossReference index_;
    std::deque<Cause> nodes_;
    Cause& root_;
    std::multimap<int, std::function<void()>> steps_; // By distance, and then as they were queued.
    std::map<Moment, const Cause*> explained_changes_;
    // Each with the calls that lead to it, and the address of the value.
    std::set<std::tuple<const ladder::WrittenInstruction*,
                        std::vector<const ladder::WrittenInstruction*>, ladder::Address>>
        explained_writers_;
    std::set<ladder::Address> unchanged_;
    std::set<std::pair<std::string, std::string>> described_;
    std::set<std::uint32_t> unreadable_; // The routines that might write one of the values.
    int searches_ = 0;
    bool has_more_ = false;      // A limit has cut some causes off.
    bool lacks_writers_ = false; // A partial export may have left some out.
};

Explanation::Explanation(History& history, Session& session, const RunPosition& now,
                         const ObservedValue& subject)
    : explainer_(std::make_unique<Explainer>(history, session, now, subject)) {}

Explanation::~Explanation() = default;

bool Explanation::step() { return explainer_->step(); }

unsigned Explanation::percent_searched() const {
    const std::deque<Checkpoint>& all = explainer_->history.checkpoints;
    const auto is_searched = [](const Checkpoint& each) { return !each.changed.empty(); };
    return static_cast<unsigned>(100 * std::ranges::count_if(all, is_searched) / std::ssize(all));
}

std::string Explanation::text() const { return explainer_->text(); }

} // namespace rungtime::tools
