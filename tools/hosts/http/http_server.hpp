// A small HTTP/1.1 server with limits on a request's size and time. It knows nothing of the page.
#pragma once

#include "io/net/endpoint.hpp"
#include "tools/hosts/http/http_message.hpp"

#include <functional>
#include <memory>
#include <optional>

namespace rungtime::tools::http {

// What a server does with its requests.
struct HttpHandler {
    // Is called on the server's one I/O thread before the body is read, so it must be quick. If it
    // returns a response, that is sent and the body is ignored.
    std::function<std::optional<HttpResponse>(const HttpRequest&)> answer_from_headers;
    // Answers any other request, on a thread of its own. It may take long.
    std::function<HttpResponse(const HttpRequest&)> answer;
    // These go into every response, the server's own errors included.
    std::vector<std::pair<std::string, std::string>> common_headers;
    // Gives the longest body that a request with these headers may have. It must be quick too.
    std::function<std::size_t(const HttpRequest&)> max_body_megabytes;
};

// The server reads only one request from each connection, which rules out request smuggling.
class HttpServer {
  public:
    // Opens the listening socket, but answers nothing until start(). Throws std::system_error.
    explicit HttpServer(const io::Endpoint& endpoint);
    HttpServer(const HttpServer&) = delete;
    HttpServer& operator=(const HttpServer&) = delete;
    HttpServer(HttpServer&&) = delete;
    HttpServer& operator=(HttpServer&&) = delete;
    // Waits for the requests that are being answered, and closes every other connection.
    ~HttpServer();

    // The port that is listened on. The system chooses it if the endpoint's port was 0.
    [[nodiscard]] std::uint16_t port() const;

    // Starts to serve on a background thread, at a lower priority than the scan. Call it once.
    void start(HttpHandler handler);

  private:
    class Listener;
    std::unique_ptr<Listener> listener_;
};

} // namespace rungtime::tools::http
