// What the real network needs from each operating system, beyond what Asio offers on all of them.
// Only this folder includes it, because Asio is slow to compile.
#pragma once

#include "io/net/network.hpp"

#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/ip/udp.hpp>
#include <asio/serial_port.hpp>

#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>

namespace rungtime::io::platform {

using SteadyClock = std::chrono::steady_clock;

// A one-shot timer, as precise as the system can make it, that wakes an Asio loop.
class PreciseTimer {
  public:
    PreciseTimer() = default;
    PreciseTimer(const PreciseTimer&) = delete;
    PreciseTimer& operator=(const PreciseTimer&) = delete;
    PreciseTimer(PreciseTimer&&) = delete;
    PreciseTimer& operator=(PreciseTimer&&) = delete;
    virtual ~PreciseTimer() = default;

    // Starts the timer, or changes the time of one that has not expired yet.
    virtual void expire_at(SteadyClock::time_point time) = 0;
};

// `context` calls `expired` each time that the timer expires.
std::unique_ptr<PreciseTimer> make_precise_timer(asio::io_context& context,
                                                 std::function<void()> expired);

// Classifies an error of Asio's system category, from a socket or from `open_serial_port`.
Failure failure_of_system_error(const asio::error_code& error);

// Sets any options that an open socket needs before it connects to `peer`.
void prepare_to_connect(asio::ip::tcp::socket& socket, const asio::ip::address& peer);

// Keeps a datagram that found no listener from making a later read of this server's socket fail.
void ignore_unreachable_peers(asio::ip::udp::socket& socket);

// Whether bytes were sent on the socket that its peer has not acknowledged.
bool has_unacknowledged_bytes(asio::ip::tcp::socket& socket);

// Raises the process's limit on open sockets, if the system allows that.
void raise_connection_limit();

// How many connections the process can hold and still be able to open its files.
std::size_t connection_limit();

// The most bytes that the next read of the port may ask for, and still end as soon as any come.
std::size_t next_read_size(asio::serial_port& port);

// Opens the port for this process alone, applies the endpoint's line settings, and discards what
// had been received before. Throws asio::system_error.
asio::serial_port open_serial_port(asio::io_context& context, const Endpoint& endpoint);

} // namespace rungtime::io::platform
