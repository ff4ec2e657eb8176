// Checks each request's host, origin and token, and then sends a built-in file or calls the API.
#include "tools/hosts/http/page_server.hpp"

#include "io/platform/network/listening.hpp"
#include "tools/workbench/built_in/built_in.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

namespace rungtime::tools::http {
namespace {

constexpr std::size_t shortest_token = 16;
constexpr std::size_t megabytes_to_compare = 88; // Room for a file of 64 MB, in Base64.
constexpr std::string_view api_prefix = "/api/";

// Returns RUNGTIME_WEB_TOKEN if that is set, and otherwise 128 random bits in hexadecimal.
std::string make_token() {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing calls setenv.
    if (const char* given = std::getenv("RUNGTIME_WEB_TOKEN"); given != nullptr && *given != '\0') {
        const std::string_view token = given;
        if (token.size() < shortest_token ||
            !std::ranges::all_of(token, [](unsigned char c) { return std::isalnum(c) != 0; })) {
            throw io::SetupError("RUNGTIME_WEB_TOKEN must be at least 16 letters and digits");
        }
        return given;
    }
    std::random_device random;
    return fmt::format("{:08x}{:08x}{:08x}{:08x}", random(), random(), random(), random());
}

// The time taken does not depend on where the texts differ, so it reveals nothing of the token.
bool equals_in_constant_time(std::string_view text, std::string_view token) {
    unsigned difference = text.size() == token.size() ? 0 : 1;
    for (std::size_t i = 0; i < std::min(text.size(), token.size()); ++i) {
        difference |= static_cast<unsigned>(text[i] ^ token[i]);
    }
    return difference == 0;
}

const char* content_type_of(std::string_view path) {
    if (path.ends_with(".js")) {
        return "application/javascript; charset=utf-8";
    }
    if (path.ends_with(".svg")) {
        return "image/svg+xml; charset=utf-8";
    }
    return path.ends_with(".css") ? "text/css; charset=utf-8" : "text/html; charset=utf-8";
}

} // namespace

PageServer::PageServer(const io::Endpoint& endpoint, Routes routes, std::size_t max_body_megabytes)
    : endpoint_(endpoint) {
    if (!endpoint.is_plain()) {
        throw io::SetupError("--web takes [HOST:]PORT");
    }
    token_ = endpoint.is_loopback() ? "" : make_token();
    try {
        endpoint_.port = server_.emplace(endpoint).port();
    } catch (const std::system_error& error) {
        throw io::SetupError(fmt::format("cannot serve the page on {}: {}", endpoint.text(),
                                         io::platform::why_cannot_listen(error.code(), 8080)));
    }
    server_->start(
        {[this](const HttpRequest& request) { return refusal_or_file(request); },
         [routes = std::move(routes)](const HttpRequest& request) {
             api::Answer answer = routes(request.path().substr(api_prefix.size()), request.body);
             return HttpResponse{answer.status,
                                 {{"Content-Type", "application/json; charset=utf-8"}},
                                 std::move(answer.body)};
         },
         {{"Content-Security-Policy",
           "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; "
           "form-action 'none'"},
          {"Cross-Origin-Resource-Policy", "same-origin"},
          {"X-Content-Type-Options", "nosniff"},
          {"Referrer-Policy", "same-origin"},
          {"Cache-Control", "no-store"}},
         [max_body_megabytes](const HttpRequest& request) {
             return std::max(max_body_megabytes,
                             request.path() == "/api/diff" ? megabytes_to_compare : 0);
         }});
}

std::string PageServer::address() const {
    return fmt::format("http://{}/{}", endpoint_.text(), token_.empty() ? "" : "?token=" + token_);
}

std::string PageServer::cookie_name() const { return fmt::format("rungtime{}=", endpoint_.port); }

// The token may be in the query, in the cookie or in an Authorization header.
bool PageServer::has_token(const HttpRequest& request) const {
    const std::string cookies = request.header("cookie");
    const std::size_t at = cookies.find(cookie_name());
    const std::string cookie =
        at == std::string::npos ? "" : cookies.substr(at + cookie_name().size());
    return equals_in_constant_time(request.parameter("token"), token_) ||
           equals_in_constant_time(cookie.substr(0, cookie.find(';')), token_) ||
           equals_in_constant_time(request.header("authorization"), "Bearer " + token_);
}

// Returns an empty string if the request is allowed.
std::string_view PageServer::reason_to_refuse(const HttpRequest& request) const {
    // In DNS rebinding, another site points a name of its own at 127.0.0.1, and the browser then
    // takes this server for that site. So on loopback, the Host header must name loopback.
    const std::string host = request.header("host");
    try {
        if (token_.empty() && !io::parse_endpoint(host).is_loopback()) {
            return "open the page as 127.0.0.1 or localhost";
        }
    } catch (const io::SetupError&) {
        return "the Host header is missing or wrong";
    }
    const std::string path = request.path();
    const std::string site = request.header("sec-fetch-site");
    if ((request.headers.contains("origin") && request.header("origin") != "http://" + host) ||
        (path != "/" && (site == "cross-site" || site == "same-site"))) {
        return "another site may not use this page";
    }
    if (!token_.empty() && !has_token(request)) {
        return "open the address that rungtime printed, with its token";
    }
    if (!path.starts_with(api_prefix)) {
        return request.method == "GET" || request.method == "HEAD" ? "" : "only GET works here";
    }
    // Requiring JSON stops cross-site requests: an HTML form cannot send it, and another site's
    // script must first send a CORS preflight request, which is refused.
    if (request.method != "POST" ||
        !request.header("content-type").starts_with("application/json") ||
        !request.headers.contains("content-length") ||
        request.headers.contains("transfer-encoding") ||
        request.headers.contains("content-encoding")) {
        return "the API takes a POST of plain application/json, with its length";
    }
    return "";
}

// Answers from the headers alone, with a refusal or a file. Returns nothing for an allowed API
// request.
std::optional<HttpResponse> PageServer::refusal_or_file(const HttpRequest& request) const {
    if (const std::string_view problem = reason_to_refuse(request); !problem.empty()) {
        return text_response(403, fmt::format("Refused: {}.", problem));
    }
    const std::string path = request.path();
    if (path.starts_with(api_prefix)) {
        return std::nullopt;
    }
    const auto file = built_in::find("tools/page/src" + (path == "/" ? "/index.html" : path));
    if (!file) {
        return text_response(404, "There is no such file.");
    }
    HttpResponse response{200, {{"Content-Type", content_type_of(path)}}, std::string(*file)};
    if (!token_.empty() && path == "/") {
        response.headers.emplace_back("Set-Cookie",
                                      cookie_name() + token_ + "; HttpOnly; SameSite=Strict");
    }
    return response;
}

} // namespace rungtime::tools::http
