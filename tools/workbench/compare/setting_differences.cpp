// Walks two trees together, and matches the children of each node by their labels.
#include "tools/workbench/compare/setting_differences.hpp"

#include "ladder/source/name.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace rungtime::tools::compare {
namespace {

constexpr std::size_t most_values_in_summary = 8;

using SettingsByLabel = ladder::NameMap<const Setting*>;

SettingsByLabel children_by_label(const Setting& setting) {
    SettingsByLabel children;
    for (const Setting& child : setting.children) {
        children.emplace(child.label, &child);
    }
    return children;
}

// The labels of the named children that the other version has too, in their order.
std::vector<std::string> common_labels(const Setting& setting, const SettingsByLabel& other) {
    std::vector<std::string> labels;
    for (const Setting& child : setting.children) {
        if (child.is_named && other.contains(child.label)) {
            labels.push_back(child.label.substr(child.label.find(' ') + 1)); // npos + 1 is 0.
        }
    }
    return labels;
}

std::optional<std::string> value_if_any(const Setting& setting) {
    return setting.value.empty() ? std::nullopt : std::optional(setting.value);
}

// Where the walk is.
struct SettingPath {
    std::string text;
    bool is_comment = false;

    [[nodiscard]] std::string with(std::string_view label) const {
        return fmt::format("{}{}{}", text, text.empty() ? "" : " / ", label);
    }
    [[nodiscard]] SettingPath into(const Setting& child) const {
        return {child.is_list ? text : with(child.label), is_comment || child.is_comment};
    }
};

void compare_order(const SettingPath& path, const std::vector<std::string>& before,
                   const std::vector<std::string>& after, std::vector<Detail>& details) {
    if (!std::ranges::equal(before, after, ladder::same_name)) {
        details.push_back({path.text.empty() ? "Order" : path.text + " order",
                           fmt::format("{}", fmt::join(before, ", ")),
                           fmt::format("{}", fmt::join(after, ", ")), path.is_comment});
    }
}

void compare_at(const SettingPath& path, const Setting& before, const Setting& after,
                std::vector<Detail>& details);

// Either child may be null.
void compare_child(const SettingPath& parent, const Setting* before, const Setting* after,
                   std::vector<Detail>& details) {
    const Setting& child = before == nullptr ? *after : *before;
    const SettingPath path = parent.into(child);
    const Setting absent;
    if ((before != nullptr && after != nullptr) || !child.is_named) {
        compare_at(path, before == nullptr ? absent : *before, after == nullptr ? absent : *after,
                   details);
    } else if (before == nullptr) {
        details.push_back({path.text, std::nullopt, summary_of(child), path.is_comment});
    } else {
        details.push_back({path.text, summary_of(child), std::nullopt, path.is_comment});
    }
}

// A second form of data counts only if both versions have it, and nothing else differs.
void compare_at(const SettingPath& path, const Setting& before, const Setting& after,
                std::vector<Detail>& details) {
    if (before.key != after.key) {
        details.push_back({path.text, value_if_any(before), value_if_any(after), path.is_comment});
    }
    const SettingsByLabel had = children_by_label(before);
    const SettingsByLabel has = children_by_label(after);
    if (before.order != Setting::Order::free) {
        compare_order(path, common_labels(before, has), common_labels(after, had), details);
    }
    if (std::max(before.order, after.order) == Setting::Order::alone_matters) {
        return;
    }
    const std::size_t found = details.size();
    std::vector<std::pair<const Setting*, const Setting*>> second_forms;
    for (const Setting& child : before.children) {
        const auto other = has.find(child.label);
        if (!child.is_second_form) {
            compare_child(path, &child, other == has.end() ? nullptr : other->second, details);
        } else if (other != has.end()) {
            second_forms.emplace_back(&child, other->second);
        }
    }
    for (const Setting& child : after.children) {
        if (!had.contains(child.label) && !child.is_second_form) {
            compare_child(path, nullptr, &child, details);
        }
    }
    for (const auto& [was, is] : second_forms) {
        if (std::ranges::all_of(std::span(details).subspan(found), &Detail::is_comment)) {
            compare_child(path, was, is, details);
        }
    }
}

} // namespace

void compare_settings(const Setting& before, const Setting& after, std::vector<Detail>& details) {
    compare_at({}, before, after, details);
}

std::string summary_of(const Setting& setting) {
    std::vector<std::string> values;
    for (const Setting& child : setting.children) {
        if (!child.key.empty() && !child.is_comment && values.size() < most_values_in_summary) {
            values.push_back(fmt::format("{}={}", child.label, child.value));
        }
    }
    return setting.value.empty() ? fmt::format("{}", fmt::join(values, ", ")) : setting.value;
}

} // namespace rungtime::tools::compare
