// Parses requests within limits, and writes answers and refusals.
#include "tools/workbench/api/request.hpp"

#include "tools/workbench/api/base64.hpp"

#include <fmt/format.h>

namespace rungtime::tools::api {
namespace {

constexpr int deepest_request = 8; // Levels of nesting in its JSON.

// The error's message, followed by its hint if it has one.
std::string refusal_text(const std::exception& error) {
    const auto* in_text = dynamic_cast<const ladder::SourceError*>(&error);
    return error.what() + (in_text == nullptr || in_text->hint.empty() ? "" : "; " + in_text->hint);
}

} // namespace

Answer respond(std::string_view request, const std::function<Json(const Json&)>& route) {
    const auto reply = [](int status, const Json& body) {
        return Answer{status, body.dump(-1, ' ', false, Json::error_handler_t::replace)};
    };
    try {
        const Json asked = Json::parse(request, [](int depth, Json::parse_event_t, Json& value) {
            if (value.is_number() && !value.is_number_unsigned()) {
                throw std::runtime_error("a request's numbers must be whole, and not negative");
            }
            if (value.is_number()) { // In a browser a size has 32 bits, and must not wrap round.
                value = std::min<std::uint64_t>(value.get<std::uint64_t>(), SIZE_MAX);
            }
            return depth < deepest_request
                       ? true
                       : throw std::runtime_error("the request nests too deeply");
        });
        const Json body = route(asked);
        return body.is_null() ? reply(404, {{"error", "there is no such route"}})
                              : reply(200, body);
    } catch (const Json::exception& error) {
        return reply(400, {{"error", fmt::format("the request is malformed: {}", error.what())}});
    } catch (const std::exception& error) {
        return reply(409, {{"error", refusal_text(error)}});
    }
}

Json files_to_json(const Files& files) {
    Json object = Json::object();
    for (const auto& [path, bytes] : files) {
        object[path] = to_base64(bytes);
    }
    return object;
}

Files files_from_json(const Json& object) {
    Files files;
    for (const auto& [path, text] : object.get_ref<const Json::object_t&>()) {
        files[path] = from_base64(text.get_ref<const std::string&>());
    }
    return files;
}

} // namespace rungtime::tools::api
