// Checks the edits of tasks, programs, routines and data types, and has the L5X editor make them.
// Adding a thing is making an empty one, and then changing it.
#include "ladder/l5x/editing/organizer.hpp"
#include "ladder/l5x/editing/type_editor.hpp"
#include "ladder/types/predefined.hpp"
#include "tools/workbench/api/edits/edits.hpp"
#include "tools/workbench/api/edits/properties.hpp"
#include "tools/workbench/api/edits/renaming.hpp"

#include <fmt/format.h>

namespace rungtime::tools::api {
namespace {

namespace l5x = ladder::l5x;
using PartKind = l5x::Renaming::Kind;

bool is_part_verb(std::string_view verb) {
    return verb == "add" || verb == "change" || verb == "delete";
}

// The request's `name`, once it has been checked, or else `present`. That is empty for a new part.
template <typename Part>
std::string chosen_name(const Json& request, const std::vector<Part>& parts, std::string_view kind,
                        const std::string& present) {
    std::string name = request.value("name", present);
    if (name != present || present.empty()) {
        check_logix_name(kind, name);
        check_name_is_free(parts, kind, name, present);
    }
    return name;
}

void rename_if_other(Editing& editing, PartKind kind, const std::string& owner,
                     const std::string& from, const std::string& to) {
    if (!from.empty() && from != to) {
        rename(editing, {kind, owner, {{from, to}}});
    }
}

// A number may come as text, since a request's numbers must be whole.
std::optional<std::string> given_number(const Json& request, const char* key) {
    if (request.contains(key) && request.at(key).is_number()) {
        return request.at(key).dump();
    }
    std::optional<std::string> text = given(request, key);
    if (text && text->empty()) {
        throw std::runtime_error(fmt::format("the {} must be a number", key));
    }
    return text;
}

l5x::TaskChange task_change(const Json& request) {
    l5x::TaskChange change{.period = given_number(request, "period"),
                           .priority = given_number(request, "priority"),
                           .watchdog = given_number(request, "watchdog"),
                           .inhibited = given<bool>(request, "inhibited"),
                           .description = given(request, "description"),
                           .programs = given<std::vector<std::string>>(request, "programs")};
    if (const std::optional<std::string> kind = given(request, "kind")) {
        const auto index = std::ranges::find(task_kinds, *kind) - task_kinds.begin();
        if (index == std::ssize(task_kinds)) {
            throw std::runtime_error("a task is continuous, periodic or event");
        }
        change.kind = static_cast<ladder::model::TaskKind>(index);
    }
    if (change.priority && !std::ranges::all_of(*change.priority, ladder::is_digit)) {
        throw std::runtime_error("the priority must be a whole number from 1 to 15");
    }
    return change;
}

void check_type_name(const ladder::model::Project& project, const std::string& name) {
    if (ladder::find_predefined(name) != nullptr ||
        ladder::find_named(project.add_ons, name) != nullptr) {
        throw std::runtime_error(fmt::format("there is a data type named {} already", name));
    }
}

// Renames the uses of the members that get new names, and then changes the members.
void change_members(Editing& editing, const std::string& type, const Json& list) {
    std::vector<l5x::MemberEntry> members;
    l5x::Renaming renaming{PartKind::member, type};
    for (const Json& each : list.get_ref<const Json::array_t&>()) {
        const l5x::MemberEntry& member = members.emplace_back(
            l5x::MemberEntry{each.at("name"), each.at("type"), each.value("dimension", ""),
                             each.value("description", ""), each.value("was", "")});
        if (member.name != member.was) {
            check_logix_name("member", member.name);
        }
        if (member.name != member.was && !member.was.empty()) {
            renaming.names[member.was] = member.name;
        }
    }
    if (!renaming.names.empty()) {
        rename(editing, renaming);
    }
    editing.set_bytes(l5x::change_members(editing.bytes(), type, members));
}

} // namespace

bool edit_controller(Editing& editing, std::string_view verb, const Json& request) {
    if (verb != "change") {
        return false;
    }
    const std::optional<std::string> name = given(request, "name");
    if (name) {
        check_logix_name("controller", *name);
    }
    const std::optional<std::string> handler = given(request, "fault_handler");
    if (handler && !handler->empty()) {
        named(editing.project().programs, "program", *handler);
    }
    editing.set_bytes(l5x::change_controller(editing.bytes(), name, handler));
    return true;
}

bool edit_task(Editing& editing, std::string_view verb, const Json& request) {
    if (!is_part_verb(verb)) {
        return false;
    }
    editing.wants_verifying = true;
    editing.set_bytes(l5x::declare_implied_task(editing.bytes()));
    const auto& tasks = editing.project().tasks;
    const std::string present =
        verb == "add" ? "" : named(tasks, "task", request.at("task").get<std::string>()).name;
    if (verb == "delete") {
        editing.set_bytes(l5x::delete_task(editing.bytes(), present));
        return true;
    }
    const std::string name = chosen_name(request, tasks, "task", present);
    if (verb == "add") {
        editing.set_bytes(l5x::add_task(editing.bytes(), name));
    }
    rename_if_other(editing, PartKind::task, "", present, name);
    editing.set_bytes(l5x::change_task(editing.bytes(), name, task_change(request)));
    return true;
}

bool edit_program(Editing& editing, std::string_view verb, const Json& request) {
    if (!is_part_verb(verb)) {
        return false;
    }
    editing.wants_verifying = true;
    const auto& programs = editing.project().programs;
    const std::string present =
        verb == "add" ? ""
                      : named(programs, "program", request.at("program").get<std::string>()).name;
    if (verb == "delete") {
        editing.set_bytes(l5x::delete_program(editing.bytes(), present));
        return true;
    }
    const std::string name = chosen_name(request, programs, "program", present);
    if (name != present) { // A routine's full name starts with one or the other.
        check_name_is_free(editing.project().add_ons, "Add-On Instruction", name);
    }
    if (verb == "add") {
        editing.set_bytes(l5x::add_program(editing.bytes(), name));
    }
    rename_if_other(editing, PartKind::program, "", present, name);
    editing.set_bytes(l5x::change_program(
        editing.bytes(), name,
        {given(request, "task"), given(request, "main"), given(request, "fault"),
         given<bool>(request, "disabled"), given(request, "description")}));
    return true;
}

bool edit_routine(Editing& editing, std::string_view verb, const Json& request) {
    if (!is_part_verb(verb)) {
        return false;
    }
    editing.wants_verifying = true;
    const ladder::model::Project& project = editing.project();
    l5x::RoutineName routine =
        verb == "add" ? l5x::RoutineName{request.at("program")}
                      : NamedRoutine(project, request.at("routine").get<std::string>()).name;
    if (routine.in_add_on) {
        throw std::runtime_error("an Add-On Instruction's routines are part of its definition");
    }
    const ladder::model::Program& program = named(project.programs, "program", routine.owner);
    if (verb == "delete") {
        editing.set_bytes(l5x::delete_routine(editing.bytes(), routine));
        return true;
    }
    const std::string present = std::exchange(
        routine.name, chosen_name(request, program.routines, "routine", routine.name));
    if (verb == "add") {
        const std::string language = request.value("language", "ladder");
        if (language != "ladder" && language != "text") {
            throw std::runtime_error("a routine's language is ladder or text");
        }
        const bool is_first = program.routines.empty();
        editing.set_bytes(l5x::add_routine(editing.bytes(), routine, language == "text"));
        if (request.value("main", is_first)) {
            editing.set_bytes(l5x::change_program(editing.bytes(), routine.owner,
                                                  {.main_routine = routine.name}));
        }
    }
    rename_if_other(editing, PartKind::routine, routine.owner, present, routine.name);
    if (const std::optional<std::string> description = given(request, "description")) {
        editing.set_bytes(l5x::describe_routine(editing.bytes(), routine, *description));
    }
    return true;
}

bool edit_type(Editing& editing, std::string_view verb, const Json& request) {
    if (!is_part_verb(verb)) {
        return false;
    }
    editing.wants_verifying = true;
    const auto& types = editing.project().types;
    const std::string present =
        verb == "add" ? "" : named(types, "data type", request.at("type").get<std::string>()).name;
    if (verb == "delete") {
        editing.set_bytes(l5x::delete_type(editing.bytes(), present));
        return true;
    }
    const std::string name = chosen_name(request, types, "data type", present);
    if (!ladder::same_name(name, present)) {
        check_type_name(editing.project(), name);
    }
    if (verb == "add") {
        editing.set_bytes(l5x::add_type(editing.bytes(), name));
    }
    rename_if_other(editing, PartKind::type, "", present, name);
    if (verb == "add" || request.contains("members")) {
        change_members(editing, name, request.value("members", Json::array()));
    }
    if (const std::optional<std::string> description = given(request, "description")) {
        editing.set_bytes(l5x::describe_type(editing.bytes(), name, *description));
    }
    return true;
}

} // namespace rungtime::tools::api
