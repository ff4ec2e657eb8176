// Builds the JSON that the page shows of the project and the run. tools/page/src/types.js gives the
// shape of each answer, and docs/web.md the fields of each request.
#pragma once

#include "tools/workbench/api/draft.hpp"
#include "tools/workbench/api/replica.hpp"
#include "tools/workbench/api/request.hpp"

namespace rungtime::tools::api {

// project_views.cpp: these change only when the project is edited.

// The draft's tasks, programs and routines, its panel, its problems and its state of editing.
Json outline(Draft& draft);
// A picture in the project's folder, for its lesson, as a data URL. Throws std::runtime_error.
Json picture(const Source& source, const std::string& path);
// Every instruction that a rung may use, Add-On Instructions included, with its operands.
Json instructions(const ladder::Executable& executable);
// The first rung of `after` that differs from `before`, as a routine and a rung's number. The
// routine named `first_choice` is looked at first. It is empty if no routine's rungs differ.
Json first_changed_place(const ladder::Executable& before, const ladder::Executable& after,
                         const std::string& first_choice);
// One diagnostic, with the text that it points at.
Json problem_of(const ladder::Diagnostic& diagnostic);
// The index of the routine with exactly this full name. Throws std::runtime_error.
std::uint32_t routine_named(const ladder::Executable& executable, const std::string& name);

// tag_views.cpp

// One page of the tags whose name or description contains the request's `search`, and of their
// parts whose comments do. Or else one of the members, elements or bits of its `parent`. Throws
// ladder::SourceError if there is no such parent. With a `routine`, it lists only the tags that
// this can use, under the names that it uses.
Json tag_rows(const ladder::Executable& executable, const Json& request);

// drawing_views.cpp

// One rung's marks and clickable areas. `width` is in cells, and is clamped to a usable range. In
// an Add-On Instruction, the operands' full names are those of `instance`.
Json drawing_of(const ladder::Executable& executable, std::uint32_t rung, int width,
                const Live& live, const ladder::Instance* instance = nullptr);

// live_views.cpp

// The answer to a `state` request. It loads `snapshot` into `replica`.
Json run_state(const Json& request, const RunSnapshot& snapshot, Replica& replica, Draft& draft);

// traffic_views.cpp

// A row for each message that has ended. The row of the request's `message` also has its frames,
// field by field.
Json exchanges(const Json& request, const RunSnapshot& snapshot);

} // namespace rungtime::tools::api
