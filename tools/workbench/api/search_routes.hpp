// The route for the cross reference and the search.
#pragma once

#include "tools/workbench/api/draft.hpp"
#include "tools/workbench/api/request.hpp"

namespace rungtime::tools::api {

// Answers {name, routine?, instance?} with the uses of that name, as it is meant in that routine,
// and {text} with what matches it. Each list holds at most the request's `limit`, if it has one.
Json find_route(Draft& draft, const Json& request);

} // namespace rungtime::tools::api
