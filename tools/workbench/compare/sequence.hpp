// Finds what two lists have in common, in the same order.
#pragma once

#include <span>
#include <string_view>
#include <vector>

namespace rungtime::tools::compare {

// The indexes of two items that are equal.
struct Match {
    std::size_t before = 0;
    std::size_t after = 0;
};

// A common subsequence, in order. It is the longest one unless both lists are long and differ in
// many places.
std::vector<Match> common_subsequence(std::span<const std::string_view> before,
                                      std::span<const std::string_view> after);

// The `key` of each item.
template <typename Item> std::vector<std::string_view> keys_of(const std::vector<Item>& items) {
    std::vector<std::string_view> keys;
    keys.reserve(items.size());
    for (const Item& item : items) {
        keys.emplace_back(item.key);
    }
    return keys;
}

} // namespace rungtime::tools::compare
