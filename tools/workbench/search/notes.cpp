// Finds the logic that cannot be read, and whatever else may use a tag.
#include "tools/workbench/search/notes.hpp"

#include "ladder/analysis/cross_reference.hpp"
#include "ladder/analysis/hidden_logic.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools {
namespace {

constexpr std::size_t most_routines_named = 5;

std::vector<std::string> notes_on_unreadable(const ladder::Executable& executable,
                                             const std::vector<std::uint32_t>& routines,
                                             bool lacks_the_rest) {
    std::vector<std::string> notes;
    if (!routines.empty()) {
        notes.push_back(fmt::format("There may be more in logic that cannot be read: {}.",
                                    list_unreadable(executable, routines)));
    }
    if (lacks_the_rest) {
        notes.emplace_back("There may be more in the rest of the project, which this file lacks.");
    }
    return notes;
}

bool is_protected(const ladder::Executable& executable, const ladder::Type* instance) {
    return instance != nullptr &&
           std::ranges::any_of(executable.project.add_ons, [&](const ladder::model::AddOn& each) {
               return each.is_protected && each.name == instance->name;
           });
}

} // namespace

bool is_cut_short(const ladder::Executable& executable, const ladder::Scope& scope) {
    if (!executable.project.partial) {
        return false;
    }
    return scope.kind == ladder::Scope::Kind::controller ||
           std::ranges::any_of(
               executable.project.programs, [&](const ladder::model::Program& each) {
                   return each.context && executable.symbols.find_program(each.name) == &scope;
               });
}

std::vector<std::uint32_t> unreadable_users(const ladder::Executable& executable,
                                            const ladder::Tag& tag) {
    const bool is_shared = tag.scope->kind == ladder::Scope::Kind::program &&
                           tag.source != nullptr &&
                           tag.source->usage != ladder::model::Usage::local;
    return ladder::HiddenLogic(executable).unreadable_routines(*tag.scope, is_shared);
}

std::string list_unreadable(const ladder::Executable& executable,
                            const std::vector<std::uint32_t>& routines) {
    std::string list;
    for (std::size_t i = 0; i < std::min(routines.size(), most_routines_named); ++i) {
        const ladder::RoutineInfo& routine = executable.routines[routines[i]];
        const auto* body = std::get_if<ladder::model::UnsupportedBody>(&routine.source->body);
        list += fmt::format("{}{} ({})", i == 0 ? "" : ", ", routine.name,
                            body == nullptr ? "not in this file" : body->description);
    }
    if (routines.size() > most_routines_named) {
        list += fmt::format(" and {} more", routines.size() - most_routines_named);
    }
    return list;
}

std::vector<std::string> notes_on_tag(const ladder::Executable& executable,
                                      const ladder::Tag& named,
                                      const ladder::ResolvedReference& resolved) {
    const ladder::Tag& tag = *resolved.tag;
    std::vector<std::string> notes = notes_on_unreadable(
        executable, unreadable_users(executable, tag), is_cut_short(executable, *tag.scope));
    if (is_protected(executable, tag.scope->instance)) {
        notes.push_back(fmt::format("There may be more inside {}, which is protected source.",
                                    tag.scope->name));
    }
    if (tag.source != nullptr && tag.source->exchanged && tag.source->position.line != 0) {
        notes.emplace_back("A module or another controller also reads or writes it.");
    }
    for (const ladder::TaskInfo& task : executable.tasks) {
        if (task.trigger &&
            resolved.bits.overlaps({.begin = task.trigger.address, .size = task.trigger.bits})) {
            notes.push_back(fmt::format("It also starts the task {}.", task.settings.name));
        }
    }
    for (const ladder::Scope& program : executable.symbols.programs) {
        const ladder::Tag* other = program.find(named.name);
        if (other != nullptr && named.scope->kind == ladder::Scope::Kind::controller) {
            notes.push_back(fmt::format("In the program {}, this name means {} instead.",
                                        program.name, other->full_name()));
        }
    }
    return notes;
}

std::vector<std::string> notes_on_routine(const ladder::Executable& executable,
                                          const ladder::RoutineInfo& routine) {
    if (routine.scope->kind == ladder::Scope::Kind::add_on) {
        return notes_on_all_logic(executable);
    }
    std::vector<std::uint32_t> others =
        ladder::HiddenLogic(executable).unreadable_routines(*routine.scope);
    std::erase_if(others, [&](std::uint32_t i) { return &executable.routines[i] == &routine; });
    return notes_on_unreadable(executable, others, is_cut_short(executable, *routine.scope));
}

std::vector<std::string> notes_on_all_logic(const ladder::Executable& executable) {
    std::vector<std::uint32_t> routines;
    for (std::uint32_t i = 0; i < executable.routines.size(); ++i) {
        if (!executable.routines[i].source->is_runnable()) {
            routines.push_back(i);
        }
    }
    std::vector<std::string> notes =
        notes_on_unreadable(executable, routines, executable.project.partial);
    if (std::ranges::any_of(executable.project.add_ons, &ladder::model::AddOn::is_protected)) {
        notes.emplace_back("There may be more inside the protected Add-On Instructions.");
    }
    return notes;
}

std::string incomplete_note() {
    return fmt::format("There may be more inside Add-On Instructions: the search stopped at its "
                       "limit of {} uses, or of {} operands in them.",
                       ladder::CrossReference::most_uses,
                       ladder::CrossReference::most_called_operands);
}

} // namespace rungtime::tools
