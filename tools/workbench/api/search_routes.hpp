// The route for the cross reference and the search.
#pragma once

#include "tools/workbench/api/draft.hpp"
#include "tools/workbench/api/request.hpp"

namespace rungtime::tools::api {

Json find_route(Draft& draft, const Json& request);

} // namespace rungtime::tools::api
