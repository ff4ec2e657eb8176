// Short lists are matched with the usual table of lengths. Long ones are first cut at the items
// that occur once in each, as in patience diff.
#include "tools/workbench/compare/sequence.hpp"

#include <algorithm>
#include <cstdint>
#include <unordered_map>

namespace rungtime::tools::compare {
namespace {

constexpr std::uint64_t largest_table = 4'000'000;
constexpr int most_cuts = 8; // How often a part that was cut off is cut again.

// The items from `begin` up to `end` in both lists.
struct Stretch {
    Match begin;
    Match end;
};

class SequenceMatcher {
  public:
    SequenceMatcher(std::span<const std::string_view> before,
                    std::span<const std::string_view> after) {
        std::unordered_map<std::string_view, std::size_t> numbers;
        for (const auto& [keys, list] : {std::pair{before, &before_}, {after, &after_}}) {
            for (const std::string_view key : keys) {
                list->push_back(numbers.emplace(key, numbers.size()).first->second);
            }
        }
        match({{}, {before.size(), after.size()}}, 0);
    }

    std::vector<Match> matches;

  private:
    void match(Stretch stretch, int cuts) {
        auto& [begin, end] = stretch;
        const auto has_both = [&] {
            return stretch.begin.before < stretch.end.before &&
                   stretch.begin.after < stretch.end.after;
        };
        while (has_both() && before_[begin.before] == after_[begin.after]) {
            matches.push_back({begin.before++, begin.after++});
        }
        std::size_t tail = 0;
        for (; has_both() && before_[end.before - 1] == after_[end.after - 1]; ++tail) {
            end = {end.before - 1, end.after - 1};
        }
        const std::uint64_t cells =
            std::uint64_t{end.before - begin.before} * (end.after - begin.after);
        if (cells > 0 && cells <= largest_table) {
            match_by_table(stretch);
        } else if (cells > 0 && cuts < most_cuts) {
            Match from = begin;
            for (const Match anchor : anchors_in(stretch)) {
                match({from, anchor}, cuts + 1);
                matches.push_back(anchor);
                from = {anchor.before + 1, anchor.after + 1};
            }
            match({from, end}, cuts + 1);
        }
        for (std::size_t i = 0; i < tail; ++i) {
            matches.push_back({end.before + i, end.after + i});
        }
    }

    void match_by_table(const Stretch& stretch) {
        const std::size_t rows = stretch.end.before - stretch.begin.before;
        const std::size_t columns = stretch.end.after - stretch.begin.after;
        // The length of what is common to the rest of both lists. It is at most 2000.
        std::vector<std::uint16_t> table((rows + 1) * (columns + 1));
        const auto length = [&](std::size_t i, std::size_t j) -> std::uint16_t& {
            return table[(i * (columns + 1)) + j];
        };
        const auto equal = [&](std::size_t i, std::size_t j) {
            return before_[stretch.begin.before + i] == after_[stretch.begin.after + j];
        };
        for (std::size_t i = rows; i-- > 0;) {
            for (std::size_t j = columns; j-- > 0;) {
                length(i, j) = equal(i, j) ? static_cast<std::uint16_t>(length(i + 1, j + 1) + 1)
                                           : std::max(length(i + 1, j), length(i, j + 1));
            }
        }
        for (std::size_t i = 0, j = 0; i < rows && j < columns;) {
            if (equal(i, j)) {
                matches.push_back({stretch.begin.before + i++, stretch.begin.after + j++});
            } else {
                ++(length(i + 1, j) >= length(i, j + 1) ? i : j);
            }
        }
    }

    // The longest run, in the same order in both, of the items that occur once in each list.
    [[nodiscard]] std::vector<Match> anchors_in(const Stretch& stretch) const {
        struct Occurrences {
            std::size_t before = 0;
            std::size_t after = 0;
            std::size_t index_after = 0;
        };
        std::unordered_map<std::size_t, Occurrences> seen;
        for (std::size_t i = stretch.begin.before; i < stretch.end.before; ++i) {
            ++seen[before_[i]].before;
        }
        for (std::size_t j = stretch.begin.after; j < stretch.end.after; ++j) {
            ++seen[after_[j]].after;
            seen[after_[j]].index_after = j;
        }
        std::vector<std::pair<Match, std::size_t>>
            unique;                    // Each with the one before it in its run.
        std::vector<std::size_t> ends; // For each length, the run of that length that ends lowest.
        for (std::size_t i = stretch.begin.before; i < stretch.end.before; ++i) {
            const Occurrences& item = seen[before_[i]];
            if (item.before != 1 || item.after != 1) {
                continue;
            }
            const auto length = static_cast<std::size_t>(
                std::ranges::lower_bound(
                    ends, item.index_after, {},
                    [&](std::size_t each) { return unique[each].first.after; }) -
                ends.begin());
            unique.emplace_back(Match{i, item.index_after}, length == 0 ? 0 : ends[length - 1]);
            ends.resize(std::max(ends.size(), length + 1));
            ends[length] = unique.size() - 1;
        }
        std::vector<Match> run(ends.size());
        for (std::size_t i = run.size(), at = ends.empty() ? 0 : ends.back(); i-- > 0;
             at = unique[at].second) {
            run[i] = unique[at].first;
        }
        return run;
    }

    std::vector<std::size_t> before_; // Equal items have equal numbers.
    std::vector<std::size_t> after_;
};

} // namespace

std::vector<Match> common_subsequence(std::span<const std::string_view> before,
                                      std::span<const std::string_view> after) {
    return SequenceMatcher(before, after).matches;
}

} // namespace rungtime::tools::compare
