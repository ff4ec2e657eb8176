// Answers the `diff` route.
#include "tools/workbench/api/compare_routes.hpp"

namespace rungtime::tools::api {

Json diff_route(Draft& /*draft*/, const Json& /*request*/) { return {}; }

} // namespace rungtime::tools::api
