// Splits typed rung text into words, and gives each instruction the words that follow it.
#include "ladder/languages/rungs/studio_text.hpp"

#include "ladder/instructions/instruction_table.hpp"
#include "ladder/source/name.hpp"
#include "ladder/syntax/lexer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>

namespace rungtime::ladder {
namespace {

// Splits at the blanks that are outside brackets and quotes. Double quotes are dropped.
std::vector<std::string> typed_words(std::string_view text) {
    std::vector<std::string> words(1);
    int depth = 0;
    bool quoted = false;
    for (std::uint32_t at = 0; at < text.size();) {
        const char c = text[at];
        const std::uint32_t next = c == '\'' ? end_of_string(text, at) : at + 1;
        depth += static_cast<int>(c == '(' || c == '[') - static_cast<int>(c == ')' || c == ']');
        if (c == '"') {
            quoted = !quoted;
        } else if (quoted || depth > 0 || !is_space(c)) {
            words.back() += text.substr(at, next - at);
        } else {
            words.emplace_back();
        }
        at = next;
    }
    if (words.back().ends_with(';')) {
        words.back().pop_back();
    }
    std::erase(words, "");
    return words;
}

// What a word that shapes the rung stands for: the start, next leg and end of a branch, and the
// start and end of the rung.
std::optional<std::string_view> branch_sign(std::string_view word) {
    for (const auto& [name, sign] :
         {std::pair{"BST", "["}, {"NXB", ","}, {"BND", "]"}, {"SOR", ""}, {"EOR", ";"}}) {
        if (same_name(word, name)) {
            return sign;
        }
    }
    return std::nullopt;
}

// An instruction that a word names.
struct NamedInstruction {
    std::string name;
    std::size_t operands = 0; // How many it needs.
};

std::optional<NamedInstruction> named_instruction(std::string_view word,
                                                  const model::Project& project) {
    if (const model::AddOn* add_on = find_named(project.add_ons, word)) {
        const auto listed = std::ranges::count_if(add_on->tags, &model::Tag::is_listed);
        return NamedInstruction{add_on->name, static_cast<std::size_t>(listed) + 1};
    }
    const Instruction* row = find_instruction(word);
    if (row == nullptr && foreign_instruction_kind(word).empty()) {
        return std::nullopt;
    }
    return NamedInstruction{upper(word), row == nullptr ? 0 : row->parameters.size()};
}

// Whether any tag or routine of the project has this name.
bool is_declared_name(std::string_view word, const model::Project& project) {
    const auto has_it = [&](const auto& list) { return find_named(list, word) != nullptr; };
    const auto owns_it = [&](const auto& owner) {
        return has_it(owner.tags) || has_it(owner.routines);
    };
    return has_it(project.tags) || std::ranges::any_of(project.programs, owns_it) ||
           std::ranges::any_of(project.add_ons, owns_it);
}

} // namespace

std::string to_neutral_text(std::string_view text, const model::Project& project) {
    std::vector<std::string> words;
    try {
        words = typed_words(text);
    } catch (const SourceError&) { // A string is never closed, which the compiler will say.
        return std::string(text);
    }
    const auto names_instruction = [&](std::string_view word) {
        return branch_sign(word) || named_instruction(word, project);
    };
    // `XIC (Start)` is neutral text with a blank in it.
    if (words.empty() || !names_instruction(words.front()) ||
        (words.size() > 1 && words[1].starts_with('('))) {
        return std::string(text);
    }
    std::string result;
    for (std::size_t at = 0; at < words.size();) {
        const std::string& word = words[at++];
        if (const auto sign = branch_sign(word); sign || !is_identifier(word)) {
            result += sign.value_or(word);
            continue;
        }
        // An unknown instruction is written out too, so that the compiler names it.
        const auto known = named_instruction(word, project).value_or(NamedInstruction{word});
        const Instruction* row = find_instruction(word);
        const bool takes_more = row == nullptr ? known.operands == 0
                                               : row->form == Form::jsr || row->form == Form::sbr ||
                                                     row->form == Form::ret;
        std::vector<std::string_view> operands;
        const auto is_operand = [&](std::string_view next) {
            const bool is_needed = operands.size() < known.operands;
            return names_instruction(next) ? is_needed && is_declared_name(next, project)
                                           : is_needed || takes_more;
        };
        while (at < words.size() && is_operand(words[at])) {
            operands.emplace_back(words[at++]);
        }
        const bool lacks_input_count = row != nullptr && row->form == Form::jsr;
        operands.resize(std::max(operands.size(), known.operands),
                        lacks_input_count && !operands.empty() ? "0" : "?");
        result += fmt::format("{}({})", known.name, fmt::join(operands, ","));
    }
    return result.ends_with(';') ? result : result + ";";
}

} // namespace rungtime::ladder
