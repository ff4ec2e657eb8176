// The real network's timer, limits, error codes and serial ports on Linux.
#include "io/platform/network/system_calls.hpp"

#include "io/platform/network/listening.hpp"

#include <asio/posix/stream_descriptor.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <linux/major.h>
#include <linux/serial.h>
#include <linux/sockios.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/timerfd.h>
#include <termios.h>
#include <utility>

namespace rungtime::io::platform {
namespace {

// Asio's own timer sets the kernel's timer twice for each wake, which on a virtual machine doubles
// both the lateness and the cost. This one sets it once.
class DescriptorTimer final : public PreciseTimer {
  public:
    DescriptorTimer(asio::io_context& context, std::function<void()> expired)
        : timer_(context, timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC)),
          expired_(std::move(expired)) {}

    void expire_at(SteadyClock::time_point time) override {
        const auto since_boot = time.time_since_epoch();
        const itimerspec setting{.it_value = {since_boot / std::chrono::seconds{1},
                                              (since_boot % std::chrono::seconds{1}).count()}};
        timerfd_settime(timer_.native_handle(), TFD_TIMER_ABSTIME, &setting, nullptr);
        if (!std::exchange(reading_, true)) {
            timer_.async_read_some(asio::buffer(&expirations_, sizeof expirations_),
                                   [this](const asio::error_code&, std::size_t) {
                                       reading_ = false;
                                       expired_();
                                   });
        }
    }

  private:
    asio::posix::stream_descriptor timer_;
    std::function<void()> expired_;
    bool reading_ = false;
    std::uint64_t expirations_ = 0; // What reading a timerfd gives. It is not used.
};

// Has the driver raise RTS while it sends. Only a driver can drop it in time for the reply.
bool switch_direction_with_rts(int port) {
    serial_rs485 mode{};
    if (ioctl(port, TIOCGRS485, &mode) != 0) {
        return false;
    }
    mode.flags = (mode.flags | SER_RS485_ENABLED | SER_RS485_RTS_ON_SEND) &
                 ~static_cast<std::uint32_t>(SER_RS485_RTS_AFTER_SEND);
    return ioctl(port, TIOCSRS485, &mode) == 0 && (mode.flags & SER_RS485_ENABLED) != 0;
}

} // namespace

std::unique_ptr<PreciseTimer> make_precise_timer(asio::io_context& context,
                                                 std::function<void()> expired) {
    return std::make_unique<DescriptorTimer>(context, std::move(expired));
}

Failure failure_of_system_error(const asio::error_code& error) {
    switch (error.value()) {
    case 0: return Failure::none;
    case ECONNREFUSED: return Failure::refused;
    case ENETUNREACH:
    case EHOSTUNREACH: return Failure::unreachable;
    case ETIMEDOUT: return Failure::timed_out;
    case ECONNRESET:
    case EPIPE: return Failure::reset;
    case ENOENT:
    case ENODEV:
    case ENXIO: return Failure::no_such_port;
    case EBUSY: return Failure::in_use;
    case EOPNOTSUPP: return Failure::no_rts;
    case EACCES: return Failure::denied;
    case EINVAL:
    case EISDIR:
    case ENOTTY: return Failure::bad_settings;
    default: return Failure::other;
    }
}

asio::ip::tcp::acceptor open_acceptor(asio::io_context& context,
                                      const asio::ip::tcp::endpoint& endpoint) {
    return {context, endpoint, true}; // With SO_REUSEADDR.
}

std::string why_cannot_listen(const asio::error_code& error, int other_port) {
    return error == asio::error::access_denied
               ? fmt::format("{} (ports below 1024 need privileges; try {})", error.message(),
                             other_port)
               : error.message();
}

// Linux does both of these by itself.
void prepare_to_connect(asio::ip::tcp::socket& /*socket*/, const asio::ip::address& /*peer*/) {}
void ignore_unreachable_peers(asio::ip::udp::socket& /*socket*/) {}

bool has_unacknowledged_bytes(asio::ip::tcp::socket& socket) {
    int bytes = 0;
    return ioctl(socket.native_handle(), SIOCOUTQ, &bytes) == 0 && bytes > 0;
}

// The usual limit of 1024 open files is far below what a server may be asked to hold.
void raise_connection_limit() {
    if (rlimit limit{}; getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = std::max(limit.rlim_cur, std::min<rlim_t>(limit.rlim_max, 1U << 17U));
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

std::size_t connection_limit() {
    constexpr rlim_t for_files = 256;
    rlimit limit{};
    return getrlimit(RLIMIT_NOFILE, &limit) == 0
               ? limit.rlim_cur - std::min(for_files, limit.rlim_cur / 2)
               : SIZE_MAX;
}

std::size_t next_read_size(asio::serial_port& /*port*/) { return SIZE_MAX; }

// The error is EBUSY if another program has locked the port, and EOPNOTSUPP if its driver cannot
// switch direction with RTS.
asio::serial_port open_serial_port(asio::io_context& context, const Endpoint& endpoint) {
    using Port = asio::serial_port;
    const LineSettings& line = endpoint.line;
    Port port(context, endpoint.host);
    if (flock(port.native_handle(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        throw asio::system_error(EBUSY, asio::system_category());
    }
    struct stat file{};
    // A pseudo-terminal carries whole bytes at no speed, and refuses to be told otherwise.
    if (fstat(port.native_handle(), &file) != 0 || major(file.st_rdev) != UNIX98_PTY_SLAVE_MAJOR) {
        port.set_option(Port::baud_rate(line.baud));
        port.set_option(Port::character_size(line.data_bits));
        port.set_option(
            Port::stop_bits(line.stop_bits == 2 ? Port::stop_bits::two : Port::stop_bits::one));
        const auto parity = line.parity == 'E' ? Port::parity::even : Port::parity::odd;
        port.set_option(Port::parity(line.parity == 'N' ? Port::parity::none : parity));
    }
    port.set_option(Port::flow_control(Port::flow_control::none));
    if (line.rts && !switch_direction_with_rts(port.native_handle())) {
        throw asio::system_error(EOPNOTSUPP, asio::system_category());
    }
    tcflush(port.native_handle(), TCIFLUSH);
    return port;
}

} // namespace rungtime::io::platform
