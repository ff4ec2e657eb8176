// Edits the elements of tasks, programs and routines, and the lists that name them.
#include "ladder/l5x/editing/organizer.hpp"

#include "ladder/l5x/editing/elements.hpp"
#include "ladder/source/name.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace rungtime::ladder::l5x {
namespace {

using Names = std::vector<std::string>;

// In the order of model::TaskKind.
constexpr std::array<const char*, 3> task_types = {"CONTINUOUS", "PERIODIC", "EVENT"};

Node find_task(const XmlPatch& file, std::string_view name) {
    return find_part(controller_of(file), "Task", name);
}

bool is_among(const Names& names, std::string_view name) {
    return std::ranges::any_of(names, [&](const auto& each) { return same_name(each, name); });
}

std::vector<Node> scheduled_in(Node task) {
    return children(child(task, "ScheduledPrograms"), "ScheduledProgram");
}

Names names_of(const std::vector<Node>& elements) {
    Names names;
    std::ranges::for_each(elements,
                          [&](Node each) { names.emplace_back(attribute(each, "Name")); });
    return names;
}

// Removes those entries of a list whose names `goes` chooses. The schema allows no empty list, so
// that goes with its last entry.
void remove_entries(XmlPatch& file, Node list, std::string_view kind, const auto& goes) {
    std::vector<Node> entries = children(list, kind);
    const auto staying =
        std::erase_if(entries, [&](Node each) { return !goes(attribute(each, "Name")); });
    if (staying == 0 && !entries.empty()) {
        entries = {list};
    }
    std::ranges::for_each(entries, [&](Node each) { file.remove(each); });
}

// Takes these programs out of every task but `except`.
void unschedule(XmlPatch& file, const Names& programs, Node except = {}) {
    for (const Node task : parts_in(controller_of(file), "Task")) {
        if (task != except) {
            remove_entries(file, child(task, "ScheduledPrograms"), "ScheduledProgram",
                           [&](std::string_view name) { return is_among(programs, name); });
        }
    }
}

std::string schedule(std::string_view bytes, std::string_view task, const Names& programs) {
    std::string result = patched(bytes, [&](XmlPatch& file) {
        unschedule(file, programs, find_task(file, task));
        remove_entries(file, child(find_task(file, task), "ScheduledPrograms"), "ScheduledProgram",
                       [&](std::string_view name) { return !is_among(programs, name); });
    });
    for (const std::string& program : programs) {
        result = patched(result, [&](XmlPatch& file) {
            const Node element = find_task(file, task);
            const std::string_view name =
                attribute(find_part(controller_of(file), "Program", program), "Name");
            if (!is_among(names_of(scheduled_in(element)), name)) {
                add_part(file, element, "ScheduledPrograms",
                         fmt::format(R"(<ScheduledProgram Name="{}"/>)", name));
            }
        });
    }
    return patched(result, [&](XmlPatch& file) {
        const Node element = find_task(file, task);
        std::vector<Node> wanted;
        for (const std::string& program : programs) {
            wanted.push_back(find_part(element, "ScheduledProgram", program));
        }
        if (wanted.size() != scheduled_in(element).size()) {
            throw EditError("a task can list each program only once");
        }
        file.reorder(scheduled_in(element), wanted);
    });
}

// Changes the task's attributes. Only an event task has an EventInfo, and a continuous one has no
// Rate.
void change_task_settings(XmlPatch& file, Node task, TaskChange change) {
    if (change.kind) {
        const char* type = task_types.at(static_cast<std::size_t>(*change.kind));
        const Node event = child(task, "EventInfo");
        if (!same_name(attribute(task, "Type"), type)) {
            file.set_attribute(task, "Type", type);
        }
        if (change.kind == model::TaskKind::continuous) {
            change.period = "";
        } else if (!change.period && attribute(task, "Rate").empty()) {
            change.period = "10";
        }
        if (change.kind != model::TaskKind::event && !event.empty()) {
            file.remove(event);
        }
    }
    change_attribute(file, task, "Rate", change.period);
    change_attribute(file, task, "Priority", change.priority);
    change_attribute(file, task, "Watchdog", change.watchdog);
    change_flag(file, task, "InhibitTask", change.inhibited);
    set_note(file, task, "Description", change.description);
}

void clear_if_named(XmlPatch& file, Node element, std::initializer_list<const char*> attributes,
                    std::string_view name) {
    for (const char* each : attributes) {
        if (same_name(attribute(element, each), name)) {
            file.set_attribute(element, each, "");
        }
    }
}

std::string append_task(std::string_view bytes, std::string_view name) {
    return patched(bytes, [&](XmlPatch& file) {
        add_part(file, controller_of(file), "Tasks",
                 fmt::format(R"(<Task Name="{}" Type="PERIODIC" Rate="10" Priority="10" )"
                             R"(Watchdog="500"/>)",
                             XmlPatch::escape(name)));
    });
}

} // namespace

std::string change_controller(std::string_view bytes, const std::optional<std::string>& name,
                              const std::optional<std::string>& fault_handler) {
    XmlPatch file(bytes);
    const Node controller = child(file.root(), "Controller");
    if (controller.empty()) {
        throw EditError("the file has no <Controller> to edit");
    }
    change_attribute(file, controller, "Name", name);
    change_attribute(file, controller, "MajorFaultProgram", fault_handler);
    if (same_name(attribute(file.root(), "TargetType"), "Controller")) {
        change_attribute(file, file.root(), "TargetName", name);
    }
    if (fault_handler) { // It runs only on a fault.
        unschedule(file, {*fault_handler});
    }
    return file.result();
}

std::string declare_implied_task(std::string_view bytes) {
    const XmlPatch file(bytes);
    const Node controller = controller_of(file);
    if (!parts_in(controller, "Task").empty()) {
        return std::string(bytes);
    }
    Names programs = names_of(parts_in(controller, "Program"));
    std::erase_if(programs, [&](const std::string& each) {
        return same_name(each, attribute(controller, "MajorFaultProgram"));
    });
    return change_task(append_task(bytes, "MainTask"), "MainTask",
                       {.kind = model::TaskKind::continuous, .programs = programs});
}

std::string add_task(std::string_view bytes, std::string_view name) {
    return append_task(declare_implied_task(bytes), name);
}

std::string change_task(std::string_view bytes, std::string_view name, const TaskChange& change) {
    std::string result = patched(declare_implied_task(bytes), [&](XmlPatch& file) {
        change_task_settings(file, find_task(file, name), change);
    });
    if (change.kind == model::TaskKind::event) {
        result = patched(result, [&](XmlPatch& file) {
            if (const Node task = find_task(file, name); child(task, "EventInfo").empty()) {
                add_child(file, task, "EventInfo",
                          R"(<EventInfo EventTrigger="EVENT Instruction Only" )"
                          R"(EnableTimeout="false"/>)");
            }
        });
    }
    return change.programs ? schedule(result, name, *change.programs) : result;
}

std::string delete_task(std::string_view bytes, std::string_view name) {
    return patched(declare_implied_task(bytes), [&](XmlPatch& file) {
        file.remove(find_task(file, name));
        if (parts_in(controller_of(file), "Task").size() == 1) {
            throw EditError("a project needs one task; add another before you delete this one");
        }
    });
}

std::string add_program(std::string_view bytes, std::string_view name) {
    return patched(declare_implied_task(bytes), [&](XmlPatch& file) {
        add_part(file, controller_of(file), "Programs",
                 fmt::format(R"(<Program Name="{}"/>)", XmlPatch::escape(name)));
    });
}

std::string change_program(std::string_view bytes, std::string_view name,
                           const ProgramChange& change) {
    std::string result = patched(bytes, [&](XmlPatch& file) {
        const Node program = find_part(controller_of(file), "Program", name);
        change_attribute(file, program, "MainRoutineName", change.main_routine);
        change_attribute(file, program, "FaultRoutineName", change.fault_routine);
        change_flag(file, program, "Disabled", change.disabled);
        set_note(file, program, "Description", change.description);
    });
    if (!change.task) {
        return result;
    }
    result = declare_implied_task(result);
    XmlPatch file(result);
    if (change.task->empty()) {
        unschedule(file, {std::string(name)});
        return file.result();
    }
    Names programs = names_of(scheduled_in(find_task(file, *change.task)));
    if (!is_among(programs, name)) {
        programs.emplace_back(name);
    }
    return schedule(result, *change.task, programs);
}

std::string delete_program(std::string_view bytes, std::string_view name) {
    XmlPatch file(bytes);
    const Node controller = controller_of(file);
    const Node program = find_part(controller, "Program", name);
    file.remove(program);
    unschedule(file, {std::string(name)});
    clear_if_named(file, controller, {"MajorFaultProgram", "PowerLossProgram"}, name);
    for (const Node other : parts_in(controller, "Program")) {
        remove_entries(file, other == program ? Node() : child(other, "ChildPrograms"),
                       "ChildProgram",
                       [&](std::string_view each) { return same_name(each, name); });
    }
    const std::string prefix = fmt::format("\\{}.", name);
    for (const Node connection : parts_in(controller, "ParameterConnection")) {
        if (name_starts_with(attribute(connection, "EndPoint1"), prefix) ||
            name_starts_with(attribute(connection, "EndPoint2"), prefix)) {
            file.remove(connection);
        }
    }
    return file.result();
}

std::string add_routine(std::string_view bytes, const RoutineName& routine, bool is_text) {
    return patched(bytes, [&](XmlPatch& file) {
        add_part(file, find_part(controller_of(file), "Program", routine.owner), "Routines",
                 fmt::format(R"(<Routine Name="{}" Type="{}"/>)", XmlPatch::escape(routine.name),
                             is_text ? "ST" : "RLL"));
    });
}

std::string describe_routine(std::string_view bytes, const RoutineName& routine,
                             const std::string& description) {
    return patched(bytes, [&](XmlPatch& file) {
        set_note(file, find_routine(file, routine), "Description", description);
    });
}

std::string delete_routine(std::string_view bytes, const RoutineName& routine) {
    return patched(bytes, [&](XmlPatch& file) {
        file.remove(find_routine(file, routine));
        clear_if_named(file, find_part(controller_of(file), "Program", routine.owner),
                       {"MainRoutineName", "FaultRoutineName", "PreStateRoutineName"},
                       routine.name);
    });
}

} // namespace rungtime::ladder::l5x
