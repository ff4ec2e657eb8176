// Serves the page's files and its API over HTTP, and decides which requests are allowed.
#pragma once

#include "tools/hosts/http/http_server.hpp"
#include "tools/workbench/api/host.hpp"

namespace rungtime::tools::http {

class PageServer {
  public:
    // Answers POST /api/ROUTE. It is called from several threads at once.
    using Routes = std::function<api::Answer(std::string_view route, std::string_view request)>;

    // Starts to listen and serve, on threads of its own. Beyond loopback, every request needs a
    // token. Throws io::SetupError.
    PageServer(const io::Endpoint& endpoint, Routes routes, std::size_t max_body_megabytes = 2);

    // The URL to open in a browser, with the token if one is needed.
    [[nodiscard]] std::string address() const;

  private:
    [[nodiscard]] std::string cookie_name() const;
    [[nodiscard]] bool has_token(const HttpRequest& request) const;
    [[nodiscard]] std::string_view reason_to_refuse(const HttpRequest& request) const;
    [[nodiscard]] std::optional<HttpResponse> refusal_or_file(const HttpRequest& request) const;

    io::Endpoint endpoint_;
    std::string token_;                // Empty on loopback.
    std::optional<HttpServer> server_; // It is last, so it stops before the rest is destroyed.
};

} // namespace rungtime::tools::http
