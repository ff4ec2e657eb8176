// Works out what a name means, and turns the analysis's uses of it into rows that people can read.
#include "tools/workbench/search/find_uses.hpp"

#include "ladder/analysis/descriptions.hpp"
#include "ladder/analysis/references.hpp"
#include "tools/workbench/search/notes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <tuple>

namespace rungtime::tools {
namespace {

using ladder::same_name;
using ladder::Scope;
using ladder::WrittenInstruction;

FoundUse::Access access_of(ladder::AccessKind kind) {
    if (kind == ladder::AccessKind::read) {
        return FoundUse::Access::read;
    }
    return kind == ladder::AccessKind::write ? FoundUse::Access::write
                                             : FoundUse::Access::read_write;
}

class UseFinder {
  public:
    UseFinder(const ladder::CrossReference& index, std::string_view name,
              const NameContext& context)
        : index_(index), executable_(index.executable), symbols_(executable_.symbols), name_(name),
          context_(context) {}

    FoundUses find() {
        add_tags();
        if (context_.scope == nullptr || found_.things.empty()) {
            add_routines();
            add_instruction();
        }
        if (found_.things.empty()) {
            add_undeclared();
        }
        bool has_uses = false;
        for (FoundThing& thing : found_.things) {
            std::ranges::stable_sort(thing.uses, {}, [](const FoundUse& use) {
                return std::pair(!use.writes(), use.writes() && use.is_possible);
            });
            has_uses = has_uses || !thing.uses.empty();
        }
        if (has_uses) {
            found_.problem.clear();
        } else if (found_.problem.empty()) {
            found_.problem =
                found_.things.empty() ? unknown_name() : fmt::format("no logic uses '{}'", name_);
        }
        return std::move(found_);
    }

  private:
    // The scopes in which the reference names a tag. As in a script, the controller's comes first.
    [[nodiscard]] std::vector<const Scope*> scopes_with(const ladder::Expression& tag) const {
        if (const Scope* here = context_.scope;
            here != nullptr && tag.program.empty() && here->find(tag.name) != nullptr) {
            return {here};
        }
        if (!tag.program.empty()) {
            const Scope* program = symbols_.find_program(tag.program);
            return {program == nullptr ? &symbols_.controller : program};
        }
        if (symbols_.controller.find(tag.name) != nullptr) {
            return {&symbols_.controller};
        }
        std::vector<const Scope*> scopes;
        for (const auto* all : {&symbols_.programs, &symbols_.add_ons}) {
            for (const Scope& scope : *all) {
                if (scope.find(tag.name) != nullptr &&
                    (scopes.empty() || scopes.front()->kind == scope.kind)) {
                    scopes.push_back(&scope);
                }
            }
        }
        return scopes;
    }

    static std::optional<ladder::Expression> parse_tag(std::string_view text) {
        try {
            ladder::Expression tag =
                ladder::parse_expression(text, ladder::whole(text), ladder::Dialect::ladder);
            if (tag.kind == ladder::Expression::Kind::reference) {
                return tag;
            }
        } catch (const ladder::SourceError&) { // NOLINT(bugprone-empty-catch): it may be a routine.
        }
        return std::nullopt;
    }

    // OWNER.TAG and OWNER/TAG name a tag of a program or of an Add-On Instruction.
    void add_tags() {
        if (const std::optional<ladder::Expression> tag = parse_tag(name_)) {
            for (const Scope* scope : scopes_with(*tag)) {
                add_tag(*scope, name_, *tag);
            }
        }
        const std::size_t mark = name_.find_first_of("./");
        if (!found_.things.empty() || mark == std::string_view::npos) {
            return;
        }
        const std::string_view rest = name_.substr(mark + 1);
        const std::optional<ladder::Expression> tag = parse_tag(rest);
        for (const auto* all : {&symbols_.programs, &symbols_.add_ons}) {
            for (const Scope& scope : *all) {
                if (tag && same_name(scope.name, name_.substr(0, mark)) &&
                    scope.find(tag->name) != nullptr) {
                    add_tag(scope, rest, *tag);
                }
            }
        }
    }

    void add_tag(const Scope& scope, std::string_view text, const ladder::Expression& reference) {
        ladder::ResolvedReference resolved;
        try {
            resolved = ladder::resolve_reference(executable_, scope, reference, {.suggests = true});
        } catch (const ladder::SourceError& error) {
            found_.problem = error.what() + (error.hint.empty() ? "" : "; " + error.hint);
            return;
        }
        const ladder::Tag& named = *scope.find(reference.name);
        const ladder::OperandDescription about = ladder::describe_operand(executable_, scope, text);
        const bool is_inner = scope.kind == Scope::Kind::add_on;
        const std::string_view selectors = text.substr(
            static_cast<std::size_t>(reference.name.data() - text.data()) + reference.name.size());
        FoundThing thing{.name = fmt::format("{}{}{}", is_inner ? scope.name + "." : "",
                                             named.full_name(), selectors),
                         .kind = "tag",
                         .description = about.text,
                         .alias_for = about.alias_for,
                         .notes = notes_on_tag(executable_, named, resolved)};
        const ladder::Uses uses =
            is_inner ? uses_of_inner_tag(scope, resolved.bits) : index_.uses_of({resolved.bits});
        std::set<std::tuple<const ladder::Mention*, std::optional<ladder::Address>, bool, bool>>
            seen;
        for (const ladder::Use& use : uses.all) {
            if (seen.emplace(use.mention, use.instance, use.writes(), use.runs()).second) {
                thing.uses.push_back(row_for(use));
            }
        }
        add_unresolved_mentions(thing, reference.name, named.scope);
        if (!uses.is_complete) {
            thing.notes.push_back(incomplete_note());
        }
        found_.things.push_back(std::move(thing));
    }

    // A tag of an Add-On Instruction is also a part of each instance, or each argument for it.
    [[nodiscard]] ladder::Uses uses_of_inner_tag(const Scope& add_on,
                                                 const ladder::Footprint& bits) const {
        std::vector<ladder::Footprint> wanted;
        std::vector<ladder::Footprint> in_instance;
        for (const ladder::Placement& each : index_.placements_of(bits.base)) {
            wanted.push_back(bits.within(each.argument));
            if (!context_.instance.empty() &&
                same_name(context_.instance,
                          name_at(symbols_, each.instance.begin, *add_on.instance))) {
                in_instance.push_back(wanted.back());
            }
        }
        if (!in_instance.empty()) {
            return index_.uses_of(in_instance);
        }
        wanted.push_back(bits);
        ladder::Uses uses = index_.uses_of(wanted);
        std::erase_if(uses.all, [&](const ladder::Use& use) { // Its logic is listed only once.
            return !use.by_message &&
                   std::ranges::count(use.calls, &add_on, &WrittenInstruction::add_on) > 0;
        });
        return uses;
    }

    [[nodiscard]] FoundUse row_for(const WrittenInstruction& instruction, ladder::Span operand,
                                   FoundUse::Access access) const {
        // With the operand's first character, so that a blank before it is counted.
        const ladder::Span start{instruction.span.begin, operand.begin + 1};
        return {.place = instruction.rung ? place_of_rung(executable_, *instruction.rung)
                                          : LogicPlace{std::string(index_.program_of(instruction))},
                .instruction = std::string(instruction.name),
                .operand = ladder::on_one_line(operand.of(instruction.text)),
                .source = quote_logic(instruction.source()),
                .operand_at = quote_logic(start.of(instruction.text)).size() - 1,
                .access = access,
                .runs = instruction.runs()};
    }

    [[nodiscard]] FoundUse row_for(const ladder::Use& use) const {
        FoundUse row = row_for(*use.instruction, use.mention->span, access_of(use.kind));
        if (use.instruction->rung) {
            row.place = place_of_rung(executable_, use.mention->rung);
        }
        if (use.instance) {
            row.place.instance =
                name_at(symbols_, *use.instance, *use.calls.back()->add_on->instance);
        }
        row.is_possible = use.is_possible;
        row.by_message = use.by_message;
        row.runs = use.runs();
        return row;
    }

    // Adds the operands that have this name and lead to no bits, because the tag is missing or has
    // a mistake. `scope` is the tag's, if it has one.
    void add_unresolved_mentions(FoundThing& thing, std::string_view tag,
                                 const Scope* scope) const {
        for (std::uint32_t i = 0; i < executable_.routines.size(); ++i) {
            const Scope* own = executable_.routines[i].scope;
            if (scope != nullptr && scope != own &&
                (scope != &symbols_.controller || own->kind == Scope::Kind::add_on)) {
                continue;
            }
            for (const WrittenInstruction& instruction : index_.of_routine(i)) {
                for (const ladder::Mention& each : instruction.mentions) {
                    if (!each.bits && same_name(each.tag, tag)) {
                        thing.uses.push_back(row_for({&instruction, &each, each.kind, true}));
                    }
                }
            }
        }
    }

    void add_undeclared() {
        if (const std::optional<ladder::Expression> tag = parse_tag(name_)) {
            FoundThing thing{.name = std::string(tag->name), .kind = "unknown tag"};
            add_unresolved_mentions(thing, tag->name, nullptr);
            if (!thing.uses.empty()) {
                found_.things.push_back(std::move(thing));
            }
        }
    }

    [[nodiscard]] FoundUse row_for_call(const WrittenInstruction& call) const {
        const ladder::Span none{call.span.begin, call.span.begin};
        return row_for(call, call.operands.empty() ? none : call.operands.front(),
                       FoundUse::Access::call);
    }

    void add_routines() {
        std::vector<std::uint32_t> routines = executable_.find_routines(name_);
        const auto is_elsewhere = [&](std::uint32_t i) {
            return executable_.routines[i].scope != context_.scope;
        };
        if (!std::ranges::all_of(routines, is_elsewhere)) {
            std::erase_if(routines, is_elsewhere);
        }
        for (const std::uint32_t i : routines) {
            const ladder::RoutineInfo& routine = executable_.routines[i];
            FoundThing thing{.name = routine.name,
                             .kind = "routine",
                             .description = ladder::on_one_line(routine.source->description),
                             .notes = notes_on_routine(executable_, routine)};
            add_entries(thing, routine);
            for (const WrittenInstruction* call : index_.callers_of(i)) {
                thing.uses.push_back(row_for_call(*call));
            }
            found_.things.push_back(std::move(thing));
        }
    }

    // A program calls its main routine and its fault routine.
    void add_entries(FoundThing& thing, const ladder::RoutineInfo& routine) const {
        for (const ladder::model::Program& program : executable_.project.programs) {
            for (const auto& [name, role] : {std::pair{&program.main_routine, "main routine"},
                                             {&program.fault_routine, "fault routine"}}) {
                if (routine.scope == symbols_.find_program(program.name) &&
                    same_name(*name, routine.source->name)) {
                    thing.uses.push_back({.place = {program.name},
                                          .instruction = role,
                                          .operand = routine.source->name,
                                          .source = fmt::format("its {}", role),
                                          .access = FoundUse::Access::call});
                }
            }
        }
    }

    // A built-in instruction is meant only if nothing else has its name.
    void add_instruction() {
        const ladder::model::AddOn* add_on = ladder::find_named(executable_.project.add_ons, name_);
        const bool is_add_on = add_on != nullptr;
        if (!is_add_on && !found_.things.empty()) {
            return;
        }
        const ladder::Instruction* row = is_add_on ? nullptr : ladder::find_instruction(name_);
        FoundThing thing{.name = is_add_on ? add_on->name : std::string(name_),
                         .kind = is_add_on ? "Add-On Instruction" : "instruction",
                         .description = is_add_on ? ladder::on_one_line(add_on->description) : "",
                         .notes = notes_on_all_logic(executable_)};
        for (std::uint32_t i = 0; i < executable_.routines.size(); ++i) {
            for (const WrittenInstruction& each : index_.of_routine(i)) {
                if (row != nullptr ? each.row == row
                                   : !each.operands.empty() && same_name(each.name, name_)) {
                    thing.uses.push_back(row_for_call(each));
                }
            }
        }
        if (is_add_on || row != nullptr || !thing.uses.empty()) {
            found_.things.push_back(std::move(thing));
        }
    }

    [[nodiscard]] std::string unknown_name() const {
        const std::optional<ladder::Expression> tag = parse_tag(name_);
        ladder::Suggestion suggestion(tag ? tag->name : name_);
        const auto consider_tags = [&](const Scope& scope) {
            for (const ladder::Tag& each : scope.tags) {
                suggestion.consider(each.name);
            }
        };
        consider_tags(symbols_.controller);
        std::ranges::for_each(symbols_.programs, consider_tags);
        for (const Scope& add_on : symbols_.add_ons) {
            suggestion.consider(add_on.name);
        }
        for (const ladder::RoutineInfo& routine : executable_.routines) {
            suggestion.consider(tag ? routine.source->name : routine.name);
        }
        const std::string hint = suggestion.hint();
        return fmt::format("no tag, routine or Add-On Instruction is named '{}'{}{}", name_,
                           hint.empty() ? "" : "; ", hint);
    }

    const ladder::CrossReference& index_;
    const ladder::Executable& executable_;
    const ladder::Symbols& symbols_;
    std::string_view name_;
    const NameContext& context_;
    FoundUses found_;
};

} // namespace

FoundUses find_uses(const ladder::CrossReference& index, std::string_view name,
                    const NameContext& context) {
    return UseFinder(index, ladder::trim(name), context).find();
}

} // namespace rungtime::tools
