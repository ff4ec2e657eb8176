// Turns a recording of the run into a test that passes.
#pragma once

#include "tools/workbench/api/edits/editing.hpp"
#include "tools/workbench/api/edits/test_recorder.hpp"

namespace rungtime::tools::api {

// Adds a test with the request's `name` to its `script`, which is made if there is none. The test
// is run here from the starting values. An expectation that does not hold then is left out, and
// noted. Throws std::runtime_error if none is left, or if the draft is not what has been running.
void add_recorded_test(Editing& editing, const Json& request, const Recording& recording);

} // namespace rungtime::tools::api
