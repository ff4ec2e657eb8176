// The route for comparing two versions of the project.
#pragma once

#include "tools/workbench/api/draft.hpp"
#include "tools/workbench/api/request.hpp"

namespace rungtime::tools::api {

Json diff_route(Draft& draft, const Json& request);

} // namespace rungtime::tools::api
