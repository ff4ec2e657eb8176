// Answers the `find` route.
#include "tools/workbench/api/search_routes.hpp"

namespace rungtime::tools::api {

Json find_route(Draft& /*draft*/, const Json& /*request*/) { return {}; }

} // namespace rungtime::tools::api
