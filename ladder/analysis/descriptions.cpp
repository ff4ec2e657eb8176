// Follows an operand through its aliases and its types, and collects their descriptions.
#include "ladder/analysis/descriptions.hpp"

#include "ladder/syntax/expression.hpp"

#include <algorithm>
#include <span>

namespace rungtime::ladder {
namespace {

// The steps from a tag to a part of it, each as it is written: ".Axis", "[2]", ".3".
using Steps = std::vector<std::string>;

// An operand with its aliases followed.
struct FollowedOperand {
    // One name for the operand or for something that holds it.
    struct Name {
        const Tag* tag = nullptr;
        std::size_t steps_below = 0; // How many of the last steps lead from it to the operand.
    };
    std::vector<Name> names; // The one that was written comes first, and the base tag last.
    Steps steps;             // From the base tag.
};

const Tag* find_named_tag(const Symbols& symbols, const Scope& scope, const Expression& reference,
                          const Tag* except) {
    if (!reference.program.empty()) {
        const Scope* program = symbols.find_program(reference.program);
        return program == nullptr ? nullptr : program->find(reference.name);
    }
    const Tag* own = scope.find(reference.name);
    if (own != nullptr && own != except) {
        return own;
    }
    return scope.kind == Scope::Kind::add_on ? nullptr : symbols.controller.find(reference.name);
}

// Stops at an alias whose target is missing. Throws SourceError if `text` does not parse.
FollowedOperand follow_operand(const Symbols& symbols, const Scope& scope, std::string_view text) {
    FollowedOperand result;
    for (const Tag* alias = nullptr; !text.empty() && result.names.size() <= limits::nesting;) {
        const Expression reference = parse_expression(text, whole(text), Dialect::ladder);
        const Tag* tag = reference.kind == Expression::Kind::reference
                             ? find_named_tag(symbols, alias == nullptr ? scope : *alias->scope,
                                              reference, alias)
                             : nullptr;
        if (tag == nullptr) {
            break;
        }
        for (std::size_t i = reference.selectors.size(); i-- > 0;) {
            std::string step(reference.selectors[i].span.of(text));
            std::erase_if(step, is_space);
            const bool lacks_dot =
                reference.selectors[i].kind != Selector::Kind::subscript && !step.starts_with('.');
            result.steps.insert(result.steps.begin(), lacks_dot ? "." + step : step);
        }
        result.names.push_back({tag, result.steps.size()});
        alias = tag;
        text = tag->alias_for;
    }
    return result;
}

std::string joined_steps(std::span<const std::string> steps) {
    std::string text;
    for (const std::string& step : steps) {
        text += step;
    }
    return text;
}

// What the tag itself says about the part that these steps lead to.
std::string_view comment_on(const model::Tag* tag, std::span<const std::string> steps) {
    if (tag == nullptr || steps.empty()) {
        return tag == nullptr ? "" : std::string_view(tag->description);
    }
    const std::string part = joined_steps(steps);
    const auto found = std::ranges::find_if(tag->comments, [&](const model::OperandComment& each) {
        return same_name(each.part, part);
    });
    return found == tag->comments.end() ? "" : std::string_view(found->text);
}

// What the data types say about the steps from a tag of `type`.
struct TypeNotes {
    std::vector<std::string_view> descriptions; // One for each step.
    std::string_view radix;                     // Of the last member.
};

TypeNotes notes_of_types(const model::Project& project, const model::Tag& tag, const Steps& steps) {
    TypeNotes notes{.descriptions = std::vector<std::string_view>(steps.size()),
                    .radix = tag.radix};
    std::string_view type = tag.type;
    for (std::size_t i = 0; i < steps.size(); ++i) {
        const std::string_view name = std::string_view(steps[i]).substr(1);
        if (steps[i].starts_with('[') || !is_identifier(name)) {
            continue;
        }
        const model::DataType* declared = find_named(project.types, type);
        const model::AddOn* add_on = find_named(project.add_ons, type);
        const auto take = [&](const auto* member) {
            type = member == nullptr ? "" : std::string_view(member->type);
            notes.radix = member == nullptr ? "" : std::string_view(member->radix);
            notes.descriptions[i] = member == nullptr ? "" : std::string_view(member->description);
        };
        if (add_on == nullptr) {
            take(declared == nullptr ? nullptr : find_named(declared->members, name));
            continue;
        }
        const model::Tag* parameter = find_named(add_on->tags, name);
        take(parameter);
        if (const auto comment = comment_on(parameter, std::span(steps).subspan(i + 1));
            !comment.empty() && i + 1 < steps.size()) {
            notes.descriptions[i] = comment;
        }
    }
    return notes;
}

// The comment on the operand, or on the nearest thing that holds it, and how many steps lie between
// the two.
std::pair<std::string_view, std::size_t> nearest_comment(const FollowedOperand& operand) {
    for (std::size_t between = 0; between <= operand.steps.size(); ++between) {
        for (const FollowedOperand::Name& name : operand.names) {
            if (name.steps_below < between) {
                continue;
            }
            const std::string_view comment = comment_on(
                name.tag->source,
                std::span(operand.steps).last(name.steps_below).first(name.steps_below - between));
            if (!comment.empty()) {
                return {comment, between};
            }
        }
    }
    return {"", operand.steps.size()};
}

// The description without the control at its start, such as "[lamp red]", and without a
// "rungtime: allow CODE" at its end.
std::string_view without_directions(std::string_view text) {
    for (const std::string_view control : {"[button", "[switch", "[lamp", "[slider", "[number"}) {
        if (text.starts_with(control) && text.find(']') != std::string_view::npos) {
            text.remove_prefix(text.find(']') + 1);
        }
    }
    return trim(text.substr(0, text.find("rungtime: allow")));
}

} // namespace

OperandDescription describe_operand(const Executable& executable, const Scope& scope,
                                    std::string_view operand) {
    FollowedOperand followed;
    try {
        followed = follow_operand(executable.symbols, scope, operand);
    } catch (const SourceError&) {
        return {};
    }
    if (followed.names.empty() || followed.names.back().tag->source == nullptr) {
        return {};
    }
    const Tag& base = *followed.names.back().tag;
    const TypeNotes notes = notes_of_types(executable.project, *base.source, followed.steps);
    const auto [comment, between] = nearest_comment(followed);
    std::string text(without_directions(comment));
    for (const std::string_view each : std::span(notes.descriptions).last(between)) {
        text.append(text.empty() || each.empty() ? "" : "\n").append(each);
    }
    OperandDescription result{
        .text = on_one_line(text), .lines = text, .radix = std::string(notes.radix)};
    if (!base.alias_for.empty()) { // Its target is not in the file.
        result.alias_for = base.alias_for + joined_steps(followed.steps);
    } else if (followed.names.size() > 1) {
        result.alias_for = base.name + joined_steps(followed.steps);
    }
    return result;
}

std::string on_one_line(std::string_view text) {
    std::string line;
    for (const char c : trim(text)) {
        if (!is_space(c) || !line.ends_with(' ')) {
            line += is_space(c) ? ' ' : c;
        }
    }
    return line;
}

} // namespace rungtime::ladder
