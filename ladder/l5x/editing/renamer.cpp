// Finds the names in a text, and looks each up as the compiler would, before and after the
// renaming.
#include "ladder/l5x/editing/renamer.hpp"

#include "ladder/instructions/instruction_table.hpp"
#include "ladder/l5x/editing/editor.hpp"
#include "ladder/limits.hpp"
#include "ladder/syntax/expression.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::ladder::l5x {

// One name in a text. A tag may have a program before it, and members after it.
struct Renamer::Use {
    Renaming::Kind kind = Renaming::Kind::tag;
    Span name;
    Span program;
    std::vector<Span> members;
    std::string_view instruction; // If it is an operand: whose, and which.
    std::size_t operand = 0;
};

namespace {

using NameKind = Renaming::Kind;

// A string or a comment that is never closed is passed over, so that the rest is still read.
std::vector<Token> all_tokens(std::string_view text, Span span, Dialect dialect) {
    std::vector<Token> tokens;
    for (;;) {
        try {
            for (Lexer lexer(text, span, dialect); !lexer.at_end(); lexer.next()) {
                tokens.push_back(lexer.peek());
            }
            return tokens;
        } catch (const SourceError& error) {
            span.begin = error.span.end;
        }
    }
}

// A bracket that is open.
struct OpenBracket {
    std::string_view instruction; // The word before a round bracket.
    std::size_t operand = 0;
    std::string_view first_word;
    std::optional<std::size_t> continues; // The use that a square bracket is a subscript of.
};

// What the instance of a GSV or SSV names, for an object of that class.
std::optional<NameKind> kind_of_instance(std::string_view object) {
    for (const auto& [name, kind] : {std::pair{"Task", NameKind::task},
                                     {"Program", NameKind::program},
                                     {"Routine", NameKind::routine},
                                     {"Message", NameKind::tag},
                                     {"Axis", NameKind::tag},
                                     {"MotionGroup", NameKind::tag},
                                     {"CoordinateSystem", NameKind::tag}}) {
        if (same_name(object, name)) {
            return kind;
        }
    }
    return std::nullopt;
}

// What a word in this place names. Nothing for a label, or for a choice such as SWPB's WORD.
std::optional<NameKind> kind_of_word(const OpenBracket& in) {
    // These cannot run here, and so are not in the instruction table.
    for (const auto& [name, kind] : {std::pair{"SFR", NameKind::routine},
                                     {"SFP", NameKind::routine},
                                     {"JXR", NameKind::routine},
                                     {"PCMD", NameKind::program},
                                     {"POVR", NameKind::program},
                                     {"PATT", NameKind::program},
                                     {"PDET", NameKind::program},
                                     {"PCLF", NameKind::program}}) {
        if (in.operand == 0 && same_name(in.instruction, name)) {
            return kind;
        }
    }
    const Instruction* row = find_instruction(in.instruction);
    if (row == nullptr || in.operand >= row->parameters.size()) {
        return NameKind::tag;
    }
    const Role role = row->parameters[in.operand].role;
    if (role != Role::name) {
        return role == Role::choice ? std::nullopt : std::optional(NameKind::tag);
    }
    switch (row->form) {
    case Form::jsr:
    case Form::for_: return NameKind::routine;
    case Form::event: return NameKind::task;
    case Form::get_value:
    case Form::set_value: return in.operand == 1 ? kind_of_instance(in.first_word) : std::nullopt;
    default: return std::nullopt;
    }
}

} // namespace

std::vector<Renamer::Use> Renamer::uses_in(std::string_view text, Span span, Dialect dialect) {
    constexpr std::string_view program_prefix = "Program:";
    const std::vector<Token> tokens = all_tokens(text, span, dialect);
    const auto at = [&](std::size_t i) { return i < tokens.size() ? tokens[i] : Token{}; };
    std::vector<Use> uses;
    std::vector<OpenBracket> open(1);
    std::optional<std::size_t> current; // The use that a member or a subscript would belong to.
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const Token& token = tokens[i];
        const std::optional<std::size_t> before = std::exchange(current, std::nullopt);
        const bool is_name = token.kind == Token::Kind::name;
        if (token.text == ".") {
            current = before;
            if (at(i + 1).kind == Token::Kind::name && before) {
                uses[*before].members.push_back(tokens[i + 1].span);
            }
            i += at(i + 1).text == "[" ? 0U : 1U;
        } else if (token.text == "(" || token.text == "[") {
            open.push_back({.instruction = token.text == "(" ? at(i - 1).text : "",
                            .first_word = at(i + 1).text,
                            .continues = token.text == "[" ? before : std::nullopt});
        } else if ((token.text == ")" || token.text == "]") && open.size() > 1) {
            current = open.back().continues;
            open.pop_back();
        } else if (token.text == ",") {
            ++open.back().operand;
        } else if (is_name && at(i + 1).text == "." &&
                   (at(i - 1).text == "\\" || name_starts_with(token.text, program_prefix))) {
            Span program = token.span;
            program.begin += static_cast<std::uint32_t>(token.text.find(':') + 1);
            current = uses.size();
            uses.push_back({.name = at(i + 2).span, .program = program});
            i += 2;
        } else if (is_name && at(i + 1).text != "(") {
            if (const std::optional<NameKind> kind = kind_of_word(open.back())) {
                current = uses.size();
                uses.push_back({.kind = *kind,
                                .name = token.span,
                                .instruction = open.back().instruction,
                                .operand = open.back().operand});
            }
        }
    }
    return uses;
}

Renamer::Renamer(const model::Project& project, Renaming renaming)
    : renaming_(std::move(renaming)) {
    const auto index = [](const std::vector<model::Tag>& tags, Tags& into) {
        std::ranges::for_each(tags, [&](const model::Tag& tag) { into.emplace(tag.name, &tag); });
    };
    index(project.tags, scopes_[""]);
    for (const model::Program& program : project.programs) {
        index(program.tags, scopes_[program.name]);
    }
    for (const model::AddOn& add_on : project.add_ons) {
        index(add_on.tags, add_ons_[add_on.name]);
        operand_types_[add_on.name] = {add_on.name};
        for (const model::Tag& tag : add_on.tags) {
            if (tag.is_listed()) {
                operand_types_[add_on.name].emplace_back(tag.type);
            }
            member_types_[add_on.name][tag.name] = tag.type;
        }
    }
    for (const model::DataType& type : project.types) {
        for (const model::Member& member : type.members) {
            member_types_[type.name][member.name] = member.type;
        }
    }
}

void Renamer::declare(const model::Tag& tag) { scopes_[""].emplace(tag.name, &tag); }

std::optional<std::string> Renamer::new_name(NameKind kind, std::string_view owner,
                                             std::string_view name) const {
    const auto found = renaming_.names.find(name);
    return kind == renaming_.kind && same_name(owner, renaming_.owner) &&
                   found != renaming_.names.end()
               ? std::optional(found->second)
               : std::nullopt;
}

Renamer::Found Renamer::find_in(std::string_view program, std::string_view name,
                                bool renamed) const {
    const auto scope = scopes_.find(program);
    if (scope == scopes_.end()) {
        return {};
    }
    if (renamed && same_name(program, renaming_.owner)) {
        const auto& [from, to] = *renaming_.names.begin();
        name = same_name(name, to) ? std::string_view(from) : same_name(name, from) ? "" : name;
    }
    const auto found = scope->second.find(name);
    return found == scope->second.end() ? Found{} : Found{found->second, scope->first};
}

Renamer::Found Renamer::find(std::string_view program, std::string_view name,
                             const TextPlace& place, bool renamed) const {
    if (!program.empty()) {
        return find_in(program, name, renamed);
    }
    if (const auto add_on = add_ons_.find(place.owner); place.in_add_on) {
        const bool has = add_on != add_ons_.end() && add_on->second.contains(name);
        if (has) {
            return {add_on->second.find(name)->second, add_on->first};
        }
        return place.is_stub ? find_in("", name, renamed) : Found{};
    }
    const Found own = find_in(place.owner, name, renamed);
    if (own.tag != nullptr && own.tag != find_in(place.owner, place.alias, false).tag) {
        return own;
    }
    Found found = find_in("", name, renamed);
    if (found.tag != nullptr || !place.sees_programs) {
        return found;
    }
    std::size_t count = 0;
    for (const auto& [other, tags] : scopes_) {
        if (const Found each = find_in(other, name, renamed); each.tag != nullptr) {
            found = each;
            ++count;
        }
    }
    return count == 1 ? found : Found{};
}

// Modules have names of their own, so a tag may be named like one.
bool Renamer::wants_module(const Use& use) const {
    const auto types = operand_types_.find(use.instruction);
    return types != operand_types_.end() && use.operand < types->second.size() &&
           same_name(types->second[use.operand], "MODULE");
}

// Where a program's tag could no longer be told from another, a script names its program too.
void Renamer::rename_tag(std::string_view text, const Use& use, const TextPlace& place,
                         std::vector<Replacement>& out) const {
    const std::string_view program = use.program.of(text);
    const std::string_view written = use.name.of(text);
    const Found meant = find(program, written, place, false);
    if (meant.tag == nullptr || (wants_module(use) && !same_name(meant.tag->type, "MODULE"))) {
        return;
    }
    const std::optional<std::string> renamed = new_name(NameKind::tag, meant.owner, written);
    const std::string name = renamed.value_or(std::string(written));
    const Found captor = find(program, name, place, true);
    if (captor.tag == meant.tag) {
        if (renamed) {
            out.push_back({use.name, name});
        }
    } else if (place.sees_programs && !meant.owner.empty()) {
        out.push_back({use.name, fmt::format("Program:{}.{}", meant.owner, name)});
    } else {
        throw EditError(fmt::format(
            "{0} uses the controller's tag {1}, which a tag named {2} in {0} would hide; choose "
            "another name",
            captor.owner, meant.tag->name, name));
    }
}

// Gives the type at the end of the use's members, or nothing if it is not known.
std::string_view Renamer::follow_members(std::string_view text, const Use& use,
                                         const TextPlace& place, std::vector<Replacement>& out,
                                         std::size_t depth) const {
    const Found found = find(use.program.of(text), use.name.of(text), place, false);
    if (found.tag == nullptr || depth > limits::nesting) {
        return {};
    }
    std::string_view type = found.tag->type;
    const std::string_view target = found.tag->alias_for;
    if (const std::vector<Use> uses = uses_in(target, whole(target), Dialect::ladder);
        !uses.empty()) {
        std::vector<Replacement> ignored;
        type = follow_members(target, uses.front(), {found.owner, place.in_add_on, found.tag->name},
                              ignored, depth + 1);
    }
    for (const Span member : use.members) {
        if (const auto name = new_name(NameKind::member, type, member.of(text))) {
            out.push_back({member, *name});
        }
        const auto members = member_types_.find(type);
        if (members == member_types_.end() || !members->second.contains(member.of(text))) {
            return {};
        }
        type = members->second.find(member.of(text))->second;
    }
    return type;
}

std::vector<Replacement> Renamer::replacements(std::string_view text, Span span, Dialect dialect,
                                               const TextPlace& place) const {
    std::vector<Replacement> out;
    for (const Use& use : uses_in(text, span, dialect)) {
        if (const auto program = new_name(NameKind::program, "", use.program.of(text))) {
            out.push_back({use.program, *program});
        } else if (use.kind != NameKind::tag) {
            const std::string_view owner = use.kind == NameKind::routine ? place.owner : "";
            const auto name = new_name(use.kind, owner, use.name.of(text));
            if (name && (use.kind != NameKind::routine || !place.in_add_on)) {
                out.push_back({use.name, *name});
            }
        } else if (renaming_.kind == NameKind::tag) {
            rename_tag(text, use, place, out);
        } else if (renaming_.kind == NameKind::member) {
            follow_members(text, use, place, out);
        }
    }
    std::ranges::sort(out, {}, [](const Replacement& each) { return each.span.begin; });
    return out;
}

} // namespace rungtime::ladder::l5x
