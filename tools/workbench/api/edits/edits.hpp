// The edits that the page can ask for. docs/web.md and docs/projects.md list them.
#pragma once

#include "ladder/l5x/editing/editor.hpp"
#include "tools/workbench/api/edits/editing.hpp"

namespace rungtime::tools::api {

// Everything here throws std::runtime_error if the edit cannot be made.

// Makes the edit that the request's `action` names.
void make_edit(Editing& editing, const Json& request);

// Answers the route `check`: it lists the problems that an edit of a rung, of Structured Text or of
// a script would give, and draws the rung. The draft does not change.
Json check_edit(Draft& draft, const Json& request);

// The routine with a full name such as "MainProgram/Main".
struct NamedRoutine {
    NamedRoutine(const ladder::model::Project& project, std::string_view id);

    ladder::l5x::RoutineName name;
    const ladder::model::Routine* source = nullptr;
};

// A routine's Structured Text, with a line end between its lines.
std::string joined_lines(const ladder::model::Routine& routine);

// Each of these makes the edits of one kind of thing. `verb` is the first word of the action, such
// as "add". They return false if there is no such edit.

// tag_edits.cpp
bool edit_tag(Editing& editing, std::string_view verb, const Json& request);
bool edit_message(Editing& editing, std::string_view verb, const Json& request);

// organizer_edits.cpp
bool edit_controller(Editing& editing, std::string_view verb, const Json& request);
bool edit_task(Editing& editing, std::string_view verb, const Json& request);
bool edit_program(Editing& editing, std::string_view verb, const Json& request);
bool edit_routine(Editing& editing, std::string_view verb, const Json& request);
bool edit_type(Editing& editing, std::string_view verb, const Json& request);

// script_edits.cpp
bool edit_script(Editing& editing, std::string_view verb, const Json& request);
bool edit_device(Editing& editing, std::string_view verb, const Json& request);

} // namespace rungtime::tools::api
