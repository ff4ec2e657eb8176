// Writes the declarations of the draft as JSON.
#include "tools/workbench/api/edits/properties.hpp"

#include "ladder/l5x/editing/type_editor.hpp"
#include "ladder/source/text.hpp"
#include "ladder/types/predefined.hpp"
#include "tools/workbench/api/edits/edits.hpp"
#include "tools/workbench/api/edits/script_files.hpp"

#include <fmt/format.h>

namespace rungtime::tools::api {
namespace {

Json tasks_of(const ladder::Executable& executable) {
    Json tasks = Json::array();
    for (const ladder::TaskInfo& info : executable.tasks) {
        const ladder::model::Task& task = info.settings;
        Json programs = Json::array();
        for (const std::uint32_t each : info.programs) {
            programs.push_back(executable.project.programs[each].name);
        }
        tasks.push_back({{"name", task.name},
                         {"description", task.description},
                         {"kind", task_kinds.at(static_cast<std::size_t>(task.kind))},
                         {"period", format_milliseconds(task.period)},
                         {"priority", std::to_string(task.priority)},
                         {"watchdog", format_milliseconds(task.watchdog)},
                         {"inhibited", task.inhibited},
                         {"programs", programs}});
    }
    return tasks;
}

Json programs_of(const ladder::model::Project& project) {
    Json programs = Json::array();
    for (const ladder::model::Program& program : project.programs) {
        const auto spelt = [&](const std::string& name) {
            const ladder::model::Routine* routine = ladder::find_named(program.routines, name);
            return routine == nullptr ? name : routine->name;
        };
        programs.push_back({{"name", program.name},
                            {"description", program.description},
                            {"main", spelt(program.main_routine)},
                            {"fault", spelt(program.fault_routine)},
                            {"disabled", program.disabled}});
    }
    return programs;
}

// A name is looked up in the program, and then in the controller.
Json tag_properties(const ladder::Executable& executable, const Json& request) {
    const std::string name = request.at("tag");
    const ladder::Scope* scope = executable.symbols.find_program(request.value("program", ""));
    const ladder::Tag* tag = scope == nullptr ? nullptr : scope->find(name);
    tag = tag == nullptr ? executable.symbols.controller.find(name) : tag;
    if (tag == nullptr || tag->source == nullptr) {
        throw std::runtime_error(fmt::format("there is no tag {}", name));
    }
    const ladder::model::Tag& source = *tag->source;
    Json settings = Json::object();
    if (source.data && source.data->back().format == ladder::model::Data::Format::message) {
        for (const ladder::model::Value& each : source.data->back().value.children) {
            settings[std::string(each.name)] = each.text;
        }
    }
    const bool has_one_value =
        tag->alias_for.empty() && tag->base == 0 && tag->shape.type != nullptr &&
        !tag->is_left_out &&
        (tag->shape.scalar() != ladder::Scalar::none || tag->shape.is_string());
    return {{"name", source.name},
            {"program", tag->scope == scope ? scope->name : ""},
            {"type", source.type},
            {"dimensions", source.dimensions},
            {"alias_for", source.alias_for},
            {"constant", source.constant},
            {"description", source.description},
            {"value", has_one_value
                          ? ladder::format_value(executable.memory.data(), tag->address, tag->shape)
                          : ""},
            {"settings", settings}};
}

Json type_properties(const ladder::model::DataType& type) {
    Json members = Json::array();
    for (const ladder::l5x::MemberEntry& each : ladder::l5x::member_entries(type)) {
        members.push_back({{"name", each.name},
                           {"type", each.type},
                           {"dimension", each.dimension},
                           {"description", each.description},
                           {"was", each.was}});
    }
    return {{"name", type.name}, {"description", type.description}, {"members", members}};
}

} // namespace

Json organizer(Draft& draft) {
    const ladder::Executable& executable = *draft.compiled().executable;
    Json types = Json::array();
    for (const ladder::model::DataType& type : executable.project.types) {
        if (!type.from_rockwell) {
            types.push_back(type.name);
        }
    }
    Json other_types = Json::array();
    for (const ladder::Type* type : ladder::predefined_types()) {
        other_types.push_back(type->name);
    }
    for (const ladder::model::AddOn& add_on : executable.project.add_ons) {
        other_types.push_back(add_on.name);
    }
    Json scripts = Json::array();
    for (const auto& [name, bytes] : draft.scripts()) {
        scripts.push_back(name);
    }
    return {{"tasks", tasks_of(executable)},
            {"programs", programs_of(executable.project)},
            {"fault_handler", executable.project.fault_handler},
            {"types", types},
            {"other_types", other_types},
            {"devices", draft.devices()},
            {"scripts", scripts},
            {"project_line", project_line(draft.source())}};
}

Json properties(Draft& draft, const Json& request) {
    const ladder::Executable& executable = *draft.compiled().executable;
    if (const auto type = given(request, "type")) {
        return type_properties(named(executable.project.types, "data type", *type));
    }
    if (const auto routine = given(request, "routine")) {
        return {{"text", joined_lines(*NamedRoutine(executable.project, *routine).source)}};
    }
    if (const auto script = given(request, "script")) {
        if (!draft.scripts().contains(*script)) {
            throw std::runtime_error(fmt::format("there is no test file {}", *script));
        }
        return {{"text", ladder::decode_text(draft.scripts().at(*script))}};
    }
    return tag_properties(executable, request);
}

} // namespace rungtime::tools::api
