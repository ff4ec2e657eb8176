// What all routes share: reading a request's JSON, and turning a refusal into a status code.
#pragma once

#include "tools/workbench/api/host.hpp"
#include "tools/workbench/api/source.hpp"

#include <nlohmann/json.hpp>

namespace rungtime::tools::api {

using Json = nlohmann::json;

// Parses the request and calls `route`, which gives the answer, or null if there is no such route,
// or throws to refuse.
Answer respond(std::string_view request, const std::function<Json(const Json&)>& route);

// Files travel as an object, with each file's bytes in Base64 under its path.
Json files_to_json(const Files& files);
Files files_from_json(const Json& object);

} // namespace rungtime::tools::api
