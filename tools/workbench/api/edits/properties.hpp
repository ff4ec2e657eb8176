// What the page's organizer and its forms show of a project. tools/page/src/project/types.js gives
// the shapes.
#pragma once

#include "tools/workbench/api/draft.hpp"
#include "tools/workbench/api/request.hpp"

#include <array>

namespace rungtime::tools::api {

// The words for model::TaskKind, in its order.
constexpr std::array<std::string_view, 3> task_kinds = {"continuous", "periodic", "event"};

// The draft's tasks and programs with their settings, and the names of its data types, devices and
// scripts.
Json organizer(Draft& draft);

// Answers the route `properties`, about the request's `tag`, `type`, `routine` or `script`. Throws
// std::runtime_error if there is none.
Json properties(Draft& draft, const Json& request);

} // namespace rungtime::tools::api
