// Hashes names without their letter case, and measures how far one is from another.
#include "ladder/source/name.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

namespace rungtime::ladder {
namespace {

constexpr std::size_t longest_compared = 63;

// Edits between two names, where swapping neighbours counts as one.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::array<std::size_t, longest_compared + 1> older{};
    std::array<std::size_t, longest_compared + 1> above{};
    std::array<std::size_t, longest_compared + 1> row{};
    for (std::size_t j = 0; j <= b.size(); ++j) {
        row[j] = j;
    }
    for (std::size_t i = 1; i <= a.size(); ++i) {
        older = above;
        above = row;
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const std::size_t change = upper(a[i - 1]) == upper(b[j - 1]) ? 0 : 1;
            row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + change});
            if (i > 1 && j > 1 && upper(a[i - 1]) == upper(b[j - 2]) &&
                upper(a[i - 2]) == upper(b[j - 1])) {
                row[j] = std::min(row[j], older[j - 2] + 1);
            }
        }
    }
    return row[b.size()];
}

} // namespace

std::string upper(std::string_view text) {
    std::string result(text);
    for (char& c : result) {
        c = upper(c);
    }
    return result;
}

std::string_view trim(std::string_view text) {
    while (!text.empty() && is_space(text.front())) {
        text.remove_prefix(1);
    }
    while (!text.empty() && is_space(text.back())) {
        text.remove_suffix(1);
    }
    return text;
}

bool is_identifier(std::string_view text) {
    return !text.empty() && is_letter(text.front()) && std::ranges::all_of(text, is_name_char);
}

std::size_t NameHash::operator()(std::string_view name) const {
    std::uint64_t hash = 0xcbf29ce484222325; // FNV-1a
    for (const char c : name) {
        hash = (hash ^ static_cast<unsigned char>(upper(c))) * 0x100000001b3;
    }
    return static_cast<std::size_t>(hash);
}

Suggestion::Suggestion(std::string_view typed)
    : typed_(typed), distance_(std::min<std::size_t>((typed.size() / 3) + 1, 4)) {}

void Suggestion::consider(std::string_view candidate) {
    const auto [shorter, longer] = std::minmax({typed_.size(), candidate.size()});
    if (longer > longest_compared || longer - shorter >= distance_) {
        return;
    }
    const std::size_t distance = edit_distance(typed_, candidate);
    if (distance < distance_) {
        distance_ = distance;
        best_ = candidate;
    }
}

std::string Suggestion::hint(std::string_view otherwise) const {
    return best_.empty() ? std::string(otherwise) : "did you mean '" + best_ + "'?";
}

} // namespace rungtime::ladder
