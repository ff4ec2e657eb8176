// Pairs the parts of two projects by name, and compares the settings, values and logic of each
// pair.
#include "tools/workbench/compare/compare.hpp"

#include "tools/workbench/compare/logic.hpp"
#include "tools/workbench/compare/parts.hpp"
#include "tools/workbench/compare/setting_differences.hpp"
#include "tools/workbench/compare/tag_values.hpp"

#include <algorithm>

namespace rungtime::tools::compare {
namespace {

// A part in one of the versions. `part` is null if that version lacks it.
struct PartVersion {
    const Version* version = nullptr;
    const Part* part = nullptr;

    [[nodiscard]] std::optional<Excerpt> excerpt() const {
        return part == nullptr ? std::nullopt
                               : std::optional(Excerpt{part->line, summary_of(part->settings)});
    }

    [[nodiscard]] std::vector<Item> items(std::vector<Item> (*list)(const Version&,
                                                                    std::uint32_t)) const {
        return part != nullptr && part->routine ? list(*version, *part->routine)
                                                : std::vector<Item>{};
    }
};

void compare_declarations(PartVersion before, PartVersion after, std::vector<Change>& changes) {
    const Part& part = after.part == nullptr ? *before.part : *after.part;
    Change change{.subject = part.subject, .name = part.name};
    if (before.part == nullptr || after.part == nullptr) {
        change.kind = before.part == nullptr ? Change::Kind::added : Change::Kind::removed;
    } else {
        compare_settings(before.part->settings, after.part->settings, change.details);
        if (before.part->tag != nullptr && after.part->tag != nullptr) {
            compare_tag_values(
                {*before.version, *before.part->tag}, {*after.version, *after.part->tag},
                before.part->has_fixed_value || after.part->has_fixed_value, change.details);
        }
        if (change.details.empty()) {
            return;
        }
    }
    change.before = before.excerpt();
    change.after = after.excerpt();
    changes.push_back(std::move(change));
}

// Returns how many differences were left out.
std::size_t leave_out_comments(std::vector<Change>& changes) {
    std::size_t count = 0;
    for (Change& change : changes) {
        count += std::erase_if(change.details, [](const Detail& each) { return each.is_comment; });
        count += change.subject == Subject::comment ? 1 : 0;
    }
    std::erase_if(changes, [](const Change& each) {
        return each.subject == Subject::comment ||
               (each.kind == Change::Kind::changed && each.details.empty() &&
                (!each.is_logic() || each.keeps_logic()));
    });
    return count;
}

} // namespace

Differences find_differences(const Version& before, const Version& after, const Options& options) {
    const std::vector<Part> old_parts = parts_of(before, options.values);
    const std::vector<Part> new_parts = parts_of(after, options.values);
    std::map<std::pair<Subject, std::string_view>, std::pair<const Part*, const Part*>> pairs;
    for (const Part& part : old_parts) {
        pairs[{part.subject, part.key}].first = &part;
    }
    for (const Part& part : new_parts) {
        pairs[{part.subject, part.key}].second = &part;
    }
    Differences result;
    std::vector<Change>& changes = result.changes;
    for (const auto& [key, parts] : pairs) {
        const PartVersion was{&before, parts.first};
        const PartVersion is{&after, parts.second};
        compare_declarations(was, is, changes);
        if (key.first == Subject::routine) {
            compare_items(Subject::rung, was.items(rungs_of), is.items(rungs_of), changes);
            compare_items(Subject::statement, was.items(statements_of), is.items(statements_of),
                          changes);
            compare_items(Subject::comment, was.items(comments_of), is.items(comments_of), changes);
        }
    }
    join_moves_between_routines(changes);
    result.comments_left_out = options.comments ? 0 : leave_out_comments(changes);
    return result;
}

} // namespace rungtime::tools::compare
