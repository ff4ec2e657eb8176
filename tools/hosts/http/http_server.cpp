// The HTTP server's connections. Asio carries the bytes, and Boost.Beast parses them. One thread
// does all the I/O asynchronously, so a client that stalls holds up no other.
#include "tools/hosts/http/http_server.hpp"

#include "io/platform/network/listening.hpp"
#include "io/platform/process/threads.hpp"

#include <asio/executor_work_guard.hpp>
#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/post.hpp>
#include <asio/steady_timer.hpp>
#include <asio/write.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>
#include <fmt/format.h>

#include <array>
#include <set>

namespace rungtime::tools::http {
namespace {

namespace http = boost::beast::http;
using asio::ip::tcp;

constexpr std::size_t max_header_bytes = std::size_t{32} << 10U;
// Further connections wait in the listen backlog, where they use none of the process's descriptors.
constexpr std::size_t max_connections = 64;
// A request has this long to arrive, and its response this long to leave.
constexpr std::chrono::seconds time_limit{10};
// How long a response may still take to leave once the server is stopping.
constexpr std::chrono::milliseconds time_limit_when_stopping{200};
constexpr std::chrono::milliseconds pause_after_failed_accept{100};

} // namespace

// Reads one request, sends its response and closes. Each pending operation holds a shared pointer
// to the connection, which is destroyed when the last has ended.
class Connection : public std::enable_shared_from_this<Connection> {
  public:
    Connection(tcp::socket socket, const HttpHandler& handler,
               std::function<void(Connection*)> on_close)
        : socket_(std::move(socket)), deadline_(socket_.get_executor()), handler_(handler),
          on_close_(std::move(on_close)) {
        parser_.header_limit(max_header_bytes);
        parser_.body_limit(UINT64_MAX); // It is set once the headers say what the request is.
    }

    void start() {
        std::error_code ignored;
        static_cast<void>(socket_.set_option(tcp::no_delay(true), ignored));
        close_after(time_limit);
        read();
    }

    // Closes the connection because the server is stopping. A response that is being made or sent
    // gets a short time to leave.
    void stop() {
        stopping_ = true;
        if (stage_ == Stage::responding) {
            close_after(time_limit_when_stopping);
        } else if (stage_ != Stage::answering) {
            close();
        }
    }

  private:
    enum class Stage : std::uint8_t { headers, body, answering, responding, discarding, closed };

    [[nodiscard]] std::size_t max_body_bytes() const { return max_body_megabytes_ << 20U; }

    void refuse_long_body() {
        respond(text_response(
            413, fmt::format("A request's body may have at most {} MB.", max_body_megabytes_)));
    }

    // Sets the time limit, in place of any earlier one. It does not apply while the handler is at
    // work.
    void close_after(std::chrono::milliseconds time) {
        deadline_.expires_after(time);
        deadline_.async_wait([self = shared_from_this()](std::error_code cancelled) {
            if (!cancelled && self->stage_ != Stage::answering) {
                self->close();
            }
        });
    }

    void close() {
        if (std::exchange(stage_, Stage::closed) != Stage::closed) {
            std::error_code ignored;
            static_cast<void>(socket_.close(ignored));
            deadline_.cancel();
            on_close_(this);
        }
    }

    void read() {
        // Some versions of the parser apply the header limit to each read, so count the total here.
        const std::size_t room = stage_ == Stage::headers ? header_room_ : buffer_.size();
        socket_.async_read_some(
            asio::buffer(buffer_, room),
            [self = shared_from_this()](std::error_code error, std::size_t size) {
                if (error || self->stage_ == Stage::closed) {
                    self->close();
                } else if (self->stage_ == Stage::discarding) {
                    self->discard(size);
                } else {
                    self->parse(size);
                }
            });
    }

    void parse(std::size_t size) {
        unparsed_.append(buffer_.data(), size);
        header_room_ -= std::min(header_room_, size);
        boost::beast::error_code error;
        while (!error && !unparsed_.empty() && !parser_.is_done()) {
            unparsed_.erase(0, parser_.put(boost::asio::buffer(unparsed_), error));
            if (!error && stage_ == Stage::headers && parser_.is_header_done() && !take_headers()) {
                return;
            }
        }
        if (error == http::error::body_limit || unparsed_.size() > max_body_bytes()) {
            refuse_long_body();
        } else if (error == http::error::header_limit ||
                   (stage_ == Stage::headers && header_room_ == 0)) {
            discard_limit_ = max_body_bytes();
            respond(text_response(431, "A request's headers may have at most 32 KB."));
        } else if (error && error != http::error::need_more) {
            discard_limit_ = max_body_bytes();
            respond(text_response(400, "That is not an HTTP request: " + error.message() + "."));
        } else if (parser_.is_done()) {
            answer_on_another_thread();
        } else {
            read();
        }
    }

    // Copies the parsed headers and shows them to the handler. Returns false if the handler has
    // answered already, and true if the body is to be read.
    bool take_headers() {
        stage_ = Stage::body;
        const auto text = [](auto view) { return std::string(view.data(), view.size()); };
        request_.method = text(parser_.get().method_string());
        request_.target = text(parser_.get().target());
        for (const auto& field : parser_.get()) {
            request_.headers.emplace(io::lower(text(field.name_string())), text(field.value()));
        }
        max_body_megabytes_ = handler_.max_body_megabytes(request_);
        parser_.body_limit(max_body_bytes());
        if (parser_.content_length().value_or(0) > max_body_bytes()) {
            refuse_long_body();
            return false;
        }
        if (std::optional<HttpResponse> response = handler_.answer_from_headers(request_)) {
            respond(*response);
            return false;
        }
        if (io::lower(request_.header("expect")) == "100-continue") {
            // Nothing has been sent yet, so there is room for this and it cannot block.
            constexpr std::string_view go_on = "HTTP/1.1 100 Continue\r\n\r\n";
            std::error_code ignored; // The next read sees any error.
            asio::write(socket_, asio::buffer(go_on.data(), go_on.size()), ignored);
        }
        return true;
    }

    void answer_on_another_thread() {
        stage_ = Stage::answering;
        deadline_.cancel();
        request_.body = std::move(parser_.get().body());
        try {
            // The guard keeps the server's thread running until the answer is back.
            worker_ = std::thread(
                [self = shared_from_this(), guard = asio::make_work_guard(socket_.get_executor())] {
                    asio::post(guard.get_executor(),
                               [self, response = self->handler_.answer(self->request_)] {
                                   self->worker_.join();
                                   self->respond(response);
                               });
                });
        } catch (const std::system_error&) { // The system has no thread to spare.
            respond(handler_.answer(request_));
        }
    }

    void respond(const HttpResponse& response) {
        stage_ = Stage::responding;
        const auto reason = http::obsolete_reason(static_cast<http::status>(response.status));
        output_ = fmt::format("HTTP/1.1 {} {}\r\nConnection: close\r\nContent-Length: {}\r\n",
                              response.status, std::string_view(reason.data(), reason.size()),
                              response.body.size());
        for (const auto* headers : {&handler_.common_headers, &response.headers}) {
            for (const auto& [name, value] : *headers) {
                output_ += fmt::format("{}: {}\r\n", name, value);
            }
        }
        output_ += "\r\n";
        if (request_.method != "HEAD") {
            output_ += response.body;
        }
        close_after(stopping_ ? time_limit_when_stopping : time_limit);
        asio::async_write(socket_, asio::buffer(output_),
                          [self = shared_from_this()](std::error_code error, std::size_t) {
                              self->finish(error);
                          });
    }

    // Closing on a client that is still sending would reset the connection, and lose the response.
    // So the rest of its request is read and thrown away.
    void finish(std::error_code error) {
        if (error || stopping_ || stage_ == Stage::closed || parser_.is_done()) {
            close();
            return;
        }
        stage_ = Stage::discarding;
        static_cast<void>(socket_.shutdown(tcp::socket::shutdown_send, error));
        read();
    }

    void discard(std::size_t size) {
        if (size >= discard_limit_) {
            close();
            return;
        }
        discard_limit_ -= size;
        read();
    }

    tcp::socket socket_;
    asio::steady_timer deadline_;
    const HttpHandler& handler_;
    std::function<void(Connection*)> on_close_;
    Stage stage_ = Stage::headers;
    bool stopping_ = false;
    std::array<char, 8192> buffer_{};
    std::string unparsed_;
    std::size_t header_room_ = max_header_bytes;
    std::size_t discard_limit_ = SIZE_MAX; // The time limit always applies.
    http::request_parser<http::string_body> parser_;
    std::size_t max_body_megabytes_ = 2; // Until the headers have been read.
    HttpRequest request_;
    std::thread worker_;
    std::string output_;
};

// Accepts connections, and owns the thread that serves them.
class HttpServer::Listener {
  public:
    explicit Listener(const io::Endpoint& endpoint) {
        const auto addresses = tcp::resolver(context_).resolve(
            endpoint.host, std::to_string(endpoint.port), tcp::resolver::passive);
        // A name such as localhost may stand for an IPv6 address that this computer lacks.
        for (auto each = addresses.begin(); each != addresses.end();) {
            try {
                acceptor_ = io::platform::open_acceptor(context_, (each++)->endpoint());
                break;
            } catch (const std::system_error& error) {
                if (each == addresses.end() ||
                    error.code() == asio::error_code(asio::error::address_in_use)) {
                    throw;
                }
            }
        }
        port = acceptor_.local_endpoint().port();
    }

    void start(HttpHandler handler) {
        handler_ = std::move(handler);
        accept();
        thread_ = io::platform::start_in_background([this] {
            io::platform::lower_thread_priority();
            context_.run();
        });
    }

    void stop() {
        asio::post(context_, [this] {
            acceptor_.close();
            retry_.cancel();
            for (Connection* each : std::set(connections_)) { // A copy, since each removes itself.
                each->stop();
            }
        });
        if (thread_.joinable()) {
            thread_.join();
        }
    }

    std::uint16_t port = 0;

  private:
    void accept() {
        if (accepting_ || !acceptor_.is_open() || connections_.size() >= max_connections) {
            return;
        }
        accepting_ = true;
        acceptor_.async_accept([this](std::error_code error, tcp::socket socket) {
            accepting_ = false;
            if (!acceptor_.is_open()) {
                return;
            }
            if (error) { // Perhaps the process has no descriptor left.
                retry_.expires_after(pause_after_failed_accept);
                retry_.async_wait([this](std::error_code) { accept(); });
                return;
            }
            const auto connection =
                std::make_shared<Connection>(std::move(socket), handler_, [this](Connection* one) {
                    connections_.erase(one);
                    accept();
                });
            connections_.insert(connection.get());
            connection->start();
            accept();
        });
    }

    asio::io_context context_;
    tcp::acceptor acceptor_{context_};
    asio::steady_timer retry_{context_};
    HttpHandler handler_;
    std::set<Connection*> connections_;
    bool accepting_ = false;
    std::thread thread_;
};

HttpServer::HttpServer(const io::Endpoint& endpoint)
    : listener_(std::make_unique<Listener>(endpoint)) {}

HttpServer::~HttpServer() { listener_->stop(); }

std::uint16_t HttpServer::port() const { return listener_->port; }

void HttpServer::start(HttpHandler handler) { listener_->start(std::move(handler)); }

} // namespace rungtime::tools::http
