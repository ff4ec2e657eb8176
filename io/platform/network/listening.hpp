// Opens a TCP port, for the real network and for the page's HTTP server. Asio's own way would let
// two programs on Windows listen on the same port.
#pragma once

#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>

#include <string>

namespace rungtime::io::platform {

// Listens on a port that no other program listens on, even if connections of an earlier run still
// linger there. Throws asio::system_error.
asio::ip::tcp::acceptor open_acceptor(asio::io_context& context,
                                      const asio::ip::tcp::endpoint& endpoint);

// Words for the user about an error from opening a TCP or UDP port. If the port is not
// allowed, they suggest `other_port`.
std::string why_cannot_listen(const asio::error_code& error, int other_port);

} // namespace rungtime::io::platform
