// Adds, changes and deletes tasks, programs and routines in an L5X file's own bytes, as editor.hpp
// does for rungs and tags. rename.hpp renames them. Each function gives the changed file, or throws
// EditError. In a change, whatever is absent stays as it is.
#pragma once

#include "ladder/l5x/editing/editor.hpp"
#include "ladder/model.hpp"

namespace rungtime::ladder::l5x {

struct TaskChange {
    std::optional<model::TaskKind> kind;
    std::optional<std::string> period; // These three as L5X has them. Times are in milliseconds.
    std::optional<std::string> priority;
    std::optional<std::string> watchdog;
    std::optional<bool> inhibited;
    std::optional<std::string> description;
    // Its programs, in the order in which they run. They leave any other task.
    std::optional<std::vector<std::string>> programs;
};

struct ProgramChange {
    std::optional<std::string> task; // It runs last there. Empty for no task.
    std::optional<std::string> main_routine;
    std::optional<std::string> fault_routine;
    std::optional<bool> disabled;
    std::optional<std::string> description;
};

// `fault_handler` is the program that handles major faults, or empty for none.
std::string change_controller(std::string_view bytes, const std::optional<std::string>& name,
                              const std::optional<std::string>& fault_handler);

// A file with no task runs all its programs in a continuous one. This writes that task down, so
// that it can be edited, and so that the programs go on running once there is a second task.
std::string declare_implied_task(std::string_view bytes);

// A new task is periodic, at 10 ms.
std::string add_task(std::string_view bytes, std::string_view name);
std::string change_task(std::string_view bytes, std::string_view name, const TaskChange& change);
// Its programs stay, in no task. The last task cannot be deleted.
std::string delete_task(std::string_view bytes, std::string_view name);

// A new program has no routine, and is in no task.
std::string add_program(std::string_view bytes, std::string_view name);
std::string change_program(std::string_view bytes, std::string_view name,
                           const ProgramChange& change);
// Also removes it from its task, and removes the connections of its parameters.
std::string delete_program(std::string_view bytes, std::string_view name);

std::string add_routine(std::string_view bytes, const RoutineName& routine, bool is_text);
std::string describe_routine(std::string_view bytes, const RoutineName& routine,
                             const std::string& description);
// If it is its program's main or fault routine, the program then has none.
std::string delete_routine(std::string_view bytes, const RoutineName& routine);

} // namespace rungtime::ladder::l5x
