// Compares, indexes and suggests Logix names, which ignore letter case.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>

namespace rungtime::ladder {

constexpr char upper(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
// As in a name, the underscore counts as a letter.
constexpr bool is_letter(char c) { return (upper(c) >= 'A' && upper(c) <= 'Z') || c == '_'; }
constexpr bool is_name_char(char c) { return is_letter(c) || is_digit(c); }
constexpr bool is_space(char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\r'; }

constexpr bool same_name(std::string_view a, std::string_view b) {
    if (a.size() != b.size()) {
        return false;
    }
    for (std::size_t i = 0; i < a.size(); ++i) {
        if (upper(a[i]) != upper(b[i])) {
            return false;
        }
    }
    return true;
}

constexpr bool name_starts_with(std::string_view name, std::string_view prefix) {
    return same_name(name.substr(0, prefix.size()), prefix);
}

// The first element of the list whose `name` is that name, or null.
template <typename List>
auto find_named(List& list, std::string_view name) -> decltype(&*list.begin()) {
    for (auto& each : list) {
        if (same_name(each.name, name)) {
            return &each;
        }
    }
    return nullptr;
}

std::string upper(std::string_view text);
std::string_view trim(std::string_view text);

// A letter or underscore, then letters, digits and underscores.
bool is_identifier(std::string_view text);

struct NameHash {
    using is_transparent = void;
    std::size_t operator()(std::string_view name) const;
};

struct NameEqual {
    using is_transparent = void;
    bool operator()(std::string_view a, std::string_view b) const { return same_name(a, b); }
};

// A hash map whose keys ignore letter case, and that can be searched with a string_view.
template <typename T> using NameMap = std::unordered_map<std::string, T, NameHash, NameEqual>;

// Finds the candidate that a mistyped name most likely meant.
class Suggestion {
  public:
    explicit Suggestion(std::string_view typed);
    void consider(std::string_view candidate);

    // "did you mean 'Start'?", or `otherwise` when nothing was close.
    [[nodiscard]] std::string hint(std::string_view otherwise = {}) const;

  private:
    std::string typed_;
    std::string best_;
    std::size_t distance_; // A candidate must need fewer edits than this.
};

} // namespace rungtime::ladder
