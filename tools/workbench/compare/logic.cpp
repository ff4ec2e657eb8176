// Items that are equal and in the same order stayed. Of the rest, equal ones moved, and similar
// ones changed. What is left was removed or added.
#include "tools/workbench/compare/logic.hpp"

#include "ladder/source/name.hpp"
#include "tools/workbench/compare/sequence.hpp"

#include <algorithm>
#include <deque>
#include <iterator>
#include <unordered_map>

namespace rungtime::tools::compare {
namespace {

using Kind = Change::Kind;

// The share of their words that two items must have in common to be versions of one another.
constexpr double similar_in_place = 0.4;
constexpr double similar_elsewhere = 0.8;
constexpr double weight_of_lying_within = 0.55;
// Beyond this many pairs, an item is tried only against the one that took its place.
constexpr std::uint64_t most_pairs = 250'000;

// The names and numbers in an item, sorted.
std::vector<std::string_view> vocabulary_of(std::string_view key) {
    std::vector<std::string_view> words;
    for (std::size_t begin = 0, at = 0; at <= key.size(); ++at) {
        if (at == key.size() || !ladder::is_name_char(key[at])) {
            if (at > begin) {
                words.push_back(key.substr(begin, at - begin));
            }
            begin = at + 1;
        }
    }
    std::ranges::sort(words);
    return words;
}

// From 0 for no word in common to 1 for the same words. An item that lies within a far longer one
// still gets enough to be similar in place.
double similarity(const std::vector<std::string_view>& a, const std::vector<std::string_view>& b) {
    std::vector<std::string_view> common;
    std::ranges::set_intersection(a, b, std::back_inserter(common));
    const auto share_of = [&](std::size_t words) {
        return static_cast<double>(common.size()) /
               static_cast<double>(std::max<std::size_t>(words, 1));
    };
    return std::max(2 * share_of(a.size() + b.size()),
                    weight_of_lying_within * share_of(std::min(a.size(), b.size())));
}

// Marks the pieces that the other version lacks.
Excerpt marked_excerpt(const Item& item, const std::vector<Match>& common,
                       std::size_t Match::* side) {
    Excerpt excerpt = item.excerpt;
    auto next = common.begin();
    bool follows_mark = false;
    for (std::size_t i = 0; i < item.pieces.size(); ++i) {
        const bool is_common = next != common.end() && (*next).*side == i;
        if (is_common) {
            ++next;
        } else {
            if (!follows_mark) {
                excerpt.marks.push_back(item.pieces[i].shown);
            }
            excerpt.marks.back().end = item.pieces[i].shown.end;
            excerpt.source_marks.push_back(item.pieces[i].source);
        }
        follows_mark = !is_common;
    }
    return excerpt;
}

Change change_between(Kind kind, Subject subject, const Item& before, const Item& after) {
    const std::vector<Match> common =
        common_subsequence(keys_of(before.pieces), keys_of(after.pieces));
    Change change{.kind = kind,
                  .subject = subject,
                  .name = after.excerpt.routine,
                  .before = marked_excerpt(before, common, &Match::before),
                  .after = marked_excerpt(after, common, &Match::after)};
    if (before.runs != after.runs) {
        change.details.push_back({"Runs", before.runs ? "yes" : "no", after.runs ? "yes" : "no"});
    }
    if (before.comment != after.comment) {
        const auto unless_empty = [](const std::string& text) {
            return text.empty() ? std::nullopt : std::optional(text);
        };
        change.details.push_back(
            {"Comment", unless_empty(before.comment), unless_empty(after.comment), true});
    }
    return change;
}

class ItemMatcher {
  public:
    ItemMatcher(Subject subject, const std::vector<Item>& before, const std::vector<Item>& after)
        : subject_(subject), before_(before), after_(after) {
        const std::vector<Match> stayed = common_subsequence(keys_of(before), keys_of(after));
        Match from;
        for (std::size_t gap = 0; gap <= stayed.size(); ++gap) {
            const Match to = gap < stayed.size() ? stayed[gap] : Match{before.size(), after.size()};
            for (std::size_t i = from.before; i < to.before; ++i) {
                lost_.push_back({i, gap, i - from.before, vocabulary_of(before[i].key)});
            }
            for (std::size_t j = from.after; j < to.after; ++j) {
                gained_.push_back({j, gap, j - from.after, vocabulary_of(after[j].key)});
            }
            if (gap < stayed.size() && before[to.before].comment != after[to.after].comment) {
                found_.push_back(
                    {{gap, SIZE_MAX},
                     change_between(Kind::changed, subject, before[to.before], after[to.after])});
            }
            from = {to.before + 1, to.after + 1};
        }
        pair_equal_items();
        pair_similar_items();
        list_unpaired(Kind::removed, lost_, before);
        list_unpaired(Kind::added, gained_, after);
    }

    void append_to(std::vector<Change>& changes) {
        std::ranges::stable_sort(found_, {}, &Found::place);
        for (Found& each : found_) {
            changes.push_back(std::move(each.change));
        }
    }

  private:
    // An item that did not stay.
    struct Loose {
        std::size_t index = 0;
        std::size_t gap = 0;    // How many items that stayed come before it.
        std::size_t offset = 0; // Its place in that gap.
        std::vector<std::string_view> words;
        bool is_paired = false;
    };
    struct Found {
        std::pair<std::size_t, std::size_t> place; // A gap and an offset.
        Change change;
    };
    struct Candidate {
        double score = 0;
        Loose* lost = nullptr;
        Loose* gained = nullptr;
    };

    void pair(Kind kind, Loose& lost, Loose& gained) {
        lost.is_paired = gained.is_paired = true;
        found_.push_back(
            {{gained.gap, gained.offset},
             change_between(kind, subject_, before_[lost.index], after_[gained.index])});
    }

    void pair_equal_items() {
        std::unordered_map<std::string_view, std::deque<Loose*>> by_key;
        for (Loose& lost : lost_) {
            by_key[before_[lost.index].key].push_back(&lost);
        }
        for (Loose& gained : gained_) {
            const auto equal = by_key.find(after_[gained.index].key);
            if (equal != by_key.end() && !equal->second.empty()) {
                pair(Kind::moved, *equal->second.front(), gained);
                equal->second.pop_front();
            }
        }
    }

    // The most similar pairs are made first. Those in one gap come before any others.
    void pair_similar_items() {
        const bool tries_all = std::uint64_t{lost_.size()} * gained_.size() <= most_pairs;
        const auto place_of = [](const Loose& each) { return std::pair(each.gap, each.offset); };
        std::vector<Candidate> candidates;
        for (Loose& lost : lost_) {
            const auto others =
                tries_all ? std::ranges::subrange(gained_.begin(), gained_.end())
                          : std::ranges::equal_range(gained_, place_of(lost), {}, place_of);
            for (Loose& gained : others) {
                const bool in_place = lost.gap == gained.gap;
                const double score = similarity(lost.words, gained.words);
                if (score >= (in_place ? similar_in_place : similar_elsewhere)) {
                    candidates.push_back({score + (in_place ? 1 : 0), &lost, &gained});
                }
            }
        }
        std::ranges::stable_sort(candidates, std::greater{}, &Candidate::score);
        for (const Candidate& each : candidates) {
            if (!each.lost->is_paired && !each.gained->is_paired) {
                pair(Kind::changed, *each.lost, *each.gained);
            }
        }
    }

    void list_unpaired(Kind kind, const std::vector<Loose>& loose, const std::vector<Item>& items) {
        for (const Loose& each : loose) {
            if (const Excerpt& excerpt = items[each.index].excerpt; !each.is_paired) {
                Change change{.kind = kind, .subject = subject_, .name = excerpt.routine};
                (kind == Kind::added ? change.after : change.before) = excerpt;
                found_.push_back({{each.gap, each.offset}, std::move(change)});
            }
        }
    }

    Subject subject_;
    const std::vector<Item>& before_;
    const std::vector<Item>& after_;
    std::vector<Loose> lost_;
    std::vector<Loose> gained_;
    std::vector<Found> found_;
};

} // namespace

void compare_items(Subject subject, const std::vector<Item>& before, const std::vector<Item>& after,
                   std::vector<Change>& changes) {
    ItemMatcher(subject, before, after).append_to(changes);
}

// Only routines of one program count, since elsewhere the same names may mean other tags.
void join_moves_between_routines(std::vector<Change>& changes) {
    const auto key_of = [](const Excerpt& rung) {
        return ladder::upper(rung.routine.substr(0, rung.routine.find('/') + 1)) + rung.text;
    };
    std::unordered_map<std::string, std::deque<Change*>> removed;
    for (Change& change : changes) {
        if (change.subject == Subject::rung && change.kind == Kind::removed) {
            removed[key_of(*change.before)].push_back(&change);
        }
    }
    for (Change& change : changes) {
        if (change.subject != Subject::rung || change.kind != Kind::added) {
            continue;
        }
        const auto equal = removed.find(key_of(*change.after));
        if (equal != removed.end() && !equal->second.empty()) {
            Change& move = *equal->second.front();
            equal->second.pop_front();
            move.kind = Kind::moved;
            move.after = std::exchange(change.after, std::nullopt);
        }
    }
    std::erase_if(changes, [](const Change& each) { return !each.before && !each.after; });
}

} // namespace rungtime::tools::compare
