// The route for comparing two versions of the project.
#pragma once

#include "tools/workbench/api/draft.hpp"
#include "tools/workbench/api/request.hpp"

namespace rungtime::tools::api {

// Compares the draft with its saved version, or with the file that the request sends as `name` and
// `bytes`. Throws std::runtime_error if that file does not load.
Json diff_route(Draft& draft, const Json& request);

} // namespace rungtime::tools::api
