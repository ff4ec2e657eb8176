// The routes with which the page marks a class, one submission at a time. Each request brings its
// own `scripts`. They throw std::runtime_error if those have a mistake, or no test.
#pragma once

#include "tools/workbench/api/request.hpp"

namespace rungtime::tools::api {

// Gives the table's columns, and sorts the request's `names` into submissions and other files.
Json plan_marking(const Json& request);

// Marks the submission with the request's `name` and `bytes`. With an `error` in place of the
// bytes, it gives the row of one that could not be marked.
Json mark(const Json& request, const std::function<bool()>& keep_going);

} // namespace rungtime::tools::api
