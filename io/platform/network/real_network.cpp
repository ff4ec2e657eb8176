// The real network, as one Asio event loop that runs inside `wait`. It is the same on every
// operating system; system_calls.hpp declares the parts that differ.
#include "io/platform/network/real_network.hpp"

#include "io/platform/network/alarm.hpp"
#include "io/platform/network/echo_filter.hpp"
#include "io/platform/network/listening.hpp"
#include "io/platform/network/system_calls.hpp"

#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/ip/udp.hpp>
#include <asio/steady_timer.hpp>
#include <fmt/format.h>

#include <deque>
#include <unordered_map>
#include <utility>
#include <variant>

namespace rungtime::io::platform {
namespace {

using asio::ip::tcp;
using asio::ip::udp;
using Kind = Event::Kind;

// The most bytes taken from a stream in one read. It bounds the work that a flooding peer can cause
// at once.
constexpr std::size_t most_bytes_a_read = 512;
constexpr std::size_t largest_datagram = 8192;
constexpr std::chrono::milliseconds retry_pause{10};
constexpr std::chrono::years longest_wait{100}; // `never` would overflow the clock.

template <typename AsioEndpoint> IpAddress address_of(const AsioEndpoint& endpoint) {
    const asio::ip::address address = endpoint.address();
    return address.is_v4() ? IpAddress::from_v4(address.to_v4().to_uint(), endpoint.port())
                           : IpAddress{address.to_v6().to_bytes(), endpoint.port()};
}

asio::ip::address asio_address(const IpAddress& address) {
    if (const auto v4 = address.v4()) {
        return asio::ip::address_v4(*v4);
    }
    return asio::ip::address_v6(address.bytes);
}

Failure failure_of(const asio::error_code& error) {
    if (error.category() != asio::system_category()) {
        return error == asio::error::eof ? Failure::none : Failure::unknown_host;
    }
    return failure_of_system_error(error);
}

// A socket is read again only after the caller has handled its last event, which the next `wait`
// shows. So a flooding peer waits its turn behind the others, and takes no more memory than they
// do.
class RealNetwork final : public Network {
  public:
    // On Windows, Asio's loop cannot end until every read has.
    // NOLINTNEXTLINE(bugprone-exception-escape): a channel always holds a handle to visit.
    ~RealNetwork() override {
        while (!channels_.empty()) {
            close(channels_.begin()->first);
        }
    }

    [[nodiscard]] bool is_virtual() const override { return false; }
    [[nodiscard]] Time now() const override { return SteadyClock::now() - start_; }
    [[nodiscard]] std::size_t most_connections() const override { return connection_limit(); }
    void spend(Duration /*duration*/) override {}
    void restart_clock() override { start_ = SteadyClock::now(); }

    std::optional<Event> wait(Time until) override {
        if (const auto last = std::exchange(delivered_, nullptr)) {
            last->busy = false;
            read(last);
        }
        const SteadyClock::time_point end =
            start_ + std::min<Duration>(until, now() + longest_wait);
        for (bool slept = false;;) {
            if (auto event = next_event()) {
                return event;
            }
            const SteadyClock::time_point time = SteadyClock::now();
            if (!alarm_.is_near(end, time)) {
                alarm_.set(end);
                context_.run_one();
                slept = true;
            } else if ((slept || channels_.empty() || context_.poll_one() == 0) && time >= end) {
                return std::nullopt;
            }
        }
    }

    SocketId connect(const Endpoint& endpoint, Owner owner) override {
        const auto channel = add(tcp::socket(context_), owner);
        if (endpoint.link == Transport::serial) {
            try {
                channel->handle.emplace<asio::serial_port>(open_serial_port(context_, endpoint));
                channel->echoes = endpoint.line.echo;
                report(*channel, Kind::connected);
            } catch (const asio::system_error& error) {
                report(*channel, Kind::refused, error.code());
            }
        } else if (const auto address = IpAddress::of(endpoint)) {
            start_connecting(channel, endpoint.link, {{asio_address(*address), endpoint.port}});
        } else {
            resolver_.async_resolve(
                endpoint.host, std::to_string(endpoint.port),
                [this, channel, link = endpoint.link](const asio::error_code& error,
                                                      const tcp::resolver::results_type& found) {
                    if (error || found.empty() || channel->closed) {
                        report(*channel, Kind::refused, asio::error::host_not_found);
                    } else {
                        start_connecting(channel, link, {found.begin(), found.end()});
                    }
                });
        }
        return channel->id;
    }

    Listening listen(const Endpoint& endpoint, Owner owner) override {
        try {
            Listening result{.endpoint = endpoint};
            const auto channel = bind(result.endpoint, owner);
            result.socket = channel->id;
            channel->serves = true;
            channel->echoes = endpoint.line.echo;
            read(channel);
            return result;
        } catch (const asio::system_error& error) {
            const bool serial = endpoint.link == Transport::serial;
            throw SetupError(fmt::format("cannot listen on {}: {}", endpoint.text(),
                                         serial ? std::string(describe(failure_of(error.code())))
                                                : why_cannot_listen(error.code(), 1502)));
        }
    }

    bool send(SocketId socket, Bytes bytes) override {
        const ChannelPointer channel = find(socket);
        if (!channel || channel->unsent.size() + bytes.size() > most_unsent_bytes) {
            return false;
        }
        if (channel->echoes) {
            channel->echo.expect(bytes);
        }
        asio::error_code error;
        if (auto* datagrams = std::get_if<udp::socket>(&channel->handle)) {
            datagrams->send(asio::buffer(bytes.data(), bytes.size()), 0, error);
            return !error;
        }
        if (auto* stream = std::get_if<tcp::socket>(&channel->handle);
            stream != nullptr && channel->unsent.empty()) {
            bytes =
                bytes.subspan(stream->write_some(asio::buffer(bytes.data(), bytes.size()), error));
            if (error && error != asio::error::would_block) {
                return false;
            }
        }
        if (!bytes.empty()) {
            channel->unsent.insert(channel->unsent.end(), bytes.begin(), bytes.end());
            write(channel);
        }
        return true;
    }

    bool send_to(SocketId udp_listener, const IpAddress& peer, Bytes bytes) override {
        const ChannelPointer channel = find(udp_listener);
        auto* socket = channel ? std::get_if<udp::socket>(&channel->handle) : nullptr;
        asio::error_code error;
        if (socket != nullptr) {
            socket->send_to(asio::buffer(bytes.data(), bytes.size()),
                            {asio_address(peer), peer.port}, 0, error);
        }
        return socket != nullptr && !error;
    }

    void hold(SocketId socket, bool held) override {
        if (const ChannelPointer channel = find(socket)) {
            channel->held = held;
            read(channel);
        }
    }

    void close(SocketId socket) override {
        if (const auto node = channels_.extract(socket)) {
            node.mapped()->closed = true;
            asio::error_code ignored;
            if (auto* port = std::get_if<asio::serial_port>(&node.mapped()->handle)) {
                static_cast<void>(port->cancel(ignored)); // On Windows, a read may outlast closing.
            }
            std::visit([&](auto& handle) { static_cast<void>(handle.close(ignored)); },
                       node.mapped()->handle);
        }
    }

  private:
    using Handle = std::variant<tcp::socket, udp::socket, asio::serial_port, tcp::acceptor>;

    // An open socket or serial port. Pending Asio handlers share ownership of it.
    struct Channel {
        template <typename Opened>
        Channel(Opened&& opened, SocketId number, Owner opener)
            : handle(std::forward<Opened>(opened)), id(number), owner(opener) {}

        Handle handle;
        SocketId id;
        Owner owner;
        bool serves = false; // A server's channel. It is not read while replies are unsent.
        bool busy = false;   // A read is under way, or its event has not been handled.
        bool held = false;
        bool closed = false;
        bool echoes = false;
        EchoFilter echo;
        std::vector<std::uint8_t> received;
        udp::endpoint sender;
        std::vector<std::uint8_t> unsent;
        std::vector<std::uint8_t> writing; // A copy of the start of `unsent`, which may grow.
    };
    using ChannelPointer = std::shared_ptr<Channel>;

    template <typename Opened> ChannelPointer add(Opened&& opened, Owner owner) {
        auto channel = std::make_shared<Channel>(std::forward<Opened>(opened), ++last_id_, owner);
        channels_.emplace(channel->id, channel);
        return channel;
    }

    [[nodiscard]] ChannelPointer find(SocketId socket) const {
        const auto found = channels_.find(socket);
        return found == channels_.end() ? nullptr : found->second;
    }

    // Opens a listener, and stores the port that the system chose in `endpoint`.
    ChannelPointer bind(Endpoint& endpoint, Owner owner) {
        if (endpoint.link == Transport::serial) {
            return add(open_serial_port(context_, endpoint), owner);
        }
        const auto numeric = IpAddress::of(endpoint);
        const asio::ip::address address =
            numeric ? asio_address(*numeric)
                    : resolver_.resolve(endpoint.host, "0").begin()->endpoint().address();
        if (endpoint.link == Transport::udp) {
            udp::socket socket(context_, {address, endpoint.port});
            socket.non_blocking(true);
            ignore_unreachable_peers(socket);
            socket.set_option(udp::socket::broadcast(!address.is_loopback()));
            endpoint.port = socket.local_endpoint().port();
            return add(std::move(socket), owner);
        }
        raise_connection_limit();
        tcp::acceptor acceptor = open_acceptor(context_, {address, endpoint.port});
        endpoint.port = acceptor.local_endpoint().port();
        return add(std::move(acceptor), owner);
    }

    void start_connecting(const ChannelPointer& channel, Transport link,
                          const std::vector<tcp::endpoint>& places) {
        if (link == Transport::udp) {
            auto& socket = channel->handle.emplace<udp::socket>(context_);
            asio::error_code error;
            static_cast<void>(socket.connect({places[0].address(), places[0].port()}, error));
            opened(*channel, socket, Kind::connected, error);
            return;
        }
        // Each place is tried in turn. If `open` fails, `async_connect` reports why.
        auto& socket = std::get<tcp::socket>(channel->handle);
        asio::error_code ignored;
        static_cast<void>(socket.close(ignored));
        static_cast<void>(socket.open(places[0].protocol(), ignored));
        prepare_to_connect(socket, places[0].address());
        socket.async_connect(places[0], [=, this, &socket](const asio::error_code& error) {
            if (error && places.size() > 1 && !channel->closed) {
                start_connecting(channel, link, {places.begin() + 1, places.end()});
            } else {
                opened(*channel, socket, Kind::connected, error);
            }
        });
    }

    // Reports the result of connecting or accepting, and sets the socket's options.
    template <typename Socket>
    Event& opened(Channel& channel, Socket& socket, Kind kind, const asio::error_code& error) {
        Event& event = report(channel, error ? Kind::refused : kind, error);
        asio::error_code ignored; // A socket that has failed already fails its first read.
        if constexpr (std::is_same_v<Socket, tcp::socket>) {
            static_cast<void>(socket.set_option(tcp::no_delay(true), ignored));
        }
        static_cast<void>(socket.non_blocking(true, ignored));
        event.peer = address_of(socket.remote_endpoint(ignored));
        event.local_port = socket.local_endpoint(ignored).port();
        return event;
    }

    // Queues an event for `wait` to return.
    Event& report(Channel& channel, Kind kind, const asio::error_code& error = {}) {
        channel.busy = true;
        return ready_.emplace_back(Event{.kind = kind,
                                         .socket = channel.id,
                                         .owner = channel.owner,
                                         .failure = error ? failure_of(error) : Failure::none});
    }

    std::optional<Event> next_event() {
        while (!ready_.empty()) {
            Event event = ready_.front();
            ready_.pop_front();
            if (ChannelPointer channel = find(event.socket)) {
                if (auto* stream = std::get_if<tcp::socket>(&channel->handle);
                    stream != nullptr && event.kind == Kind::closed) {
                    event.left_unread = has_unacknowledged_bytes(*stream);
                }
                if (event.kind == Kind::closed || event.kind == Kind::refused) {
                    close(event.socket);
                }
                delivered_ = std::move(channel);
                return event;
            }
        }
        return std::nullopt;
    }

    // Starts the next read or accept, unless the channel must pause.
    void read(const ChannelPointer& channel) {
        if (channel->busy || channel->held || channel->closed ||
            (channel->serves && !channel->unsent.empty())) {
            return;
        }
        channel->busy = true;
        std::visit([&](auto& handle) { read_from(handle, channel); }, channel->handle);
    }

    template <typename Stream> void read_from(Stream& stream, const ChannelPointer& channel) {
        std::size_t wanted = most_bytes_a_read;
        if constexpr (std::is_same_v<Stream, asio::serial_port>) {
            wanted = std::min(wanted, next_read_size(stream));
        }
        channel->received.resize(wanted);
        stream.async_read_some(
            asio::buffer(channel->received),
            [this, channel](const asio::error_code& error, std::size_t size) {
                const Bytes heard = channel->echo.remove_from(Bytes(channel->received).first(size));
                if (error || !heard.empty()) {
                    report(*channel, error ? Kind::closed : Kind::received, error).bytes = heard;
                } else {
                    channel->busy = false;
                    read(channel);
                }
            });
    }

    void read_from(udp::socket& socket, const ChannelPointer& channel) {
        channel->received.resize(largest_datagram);
        socket.async_receive_from(asio::buffer(channel->received), channel->sender,
                                  [this, channel](const asio::error_code& error, std::size_t size) {
                                      if (error && channel->serves) {
                                          read_later(channel);
                                          return;
                                      }
                                      Event& event = report(
                                          *channel, error ? Kind::closed : Kind::received, error);
                                      if (event.failure == Failure::reset) { // Windows's word.
                                          event.failure = Failure::refused;
                                      }
                                      event.bytes = Bytes(channel->received).first(size);
                                      event.peer = address_of(channel->sender);
                                  });
    }

    void read_from(tcp::acceptor& acceptor, const ChannelPointer& listener) {
        acceptor.async_accept([this, listener](const asio::error_code& error, tcp::socket socket) {
            if (error || listener->closed) {
                read_later(listener);
                return;
            }
            const auto channel = add(std::move(socket), listener->owner);
            channel->serves = true;
            opened(*channel, std::get<tcp::socket>(channel->handle), Kind::accepted, {}).listener =
                listener->id;
            listener->busy = false;
            read(listener);
        });
    }

    // Accepting fails while the process is out of descriptors. Trying again at once would spin, so
    // this pauses first.
    void read_later(const ChannelPointer& channel) {
        const auto pause = std::make_shared<asio::steady_timer>(context_, retry_pause);
        pause->async_wait([this, channel, pause](const asio::error_code&) {
            channel->busy = false;
            read(channel);
        });
    }

    // Starts writing the unsent bytes, unless a write is under way.
    void write(const ChannelPointer& channel) {
        if (!channel->writing.empty() || channel->unsent.empty()) {
            return;
        }
        channel->writing = channel->unsent;
        const auto done = [this, channel](const asio::error_code& error, std::size_t size) {
            if (error) {
                report(*channel, Kind::closed, error);
                return;
            }
            channel->writing = {};
            channel->unsent.erase(channel->unsent.begin(),
                                  channel->unsent.begin() + static_cast<std::ptrdiff_t>(size));
            write(channel);
            read(channel);
        };
        if (auto* port = std::get_if<asio::serial_port>(&channel->handle)) {
            port->async_write_some(asio::buffer(channel->writing), done);
        } else if (auto* socket = std::get_if<tcp::socket>(&channel->handle)) {
            socket->async_write_some(asio::buffer(channel->writing), done);
        }
    }

    asio::io_context context_{1};
    asio::executor_work_guard<asio::io_context::executor_type> keep_running_{
        context_.get_executor()};
    Alarm alarm_{context_};
    tcp::resolver resolver_{context_};
    SteadyClock::time_point start_ = SteadyClock::now();
    std::unordered_map<SocketId, ChannelPointer> channels_;
    std::deque<Event> ready_;
    ChannelPointer delivered_; // The channel of the event that `wait` last returned.
    SocketId last_id_ = 0;
};

} // namespace

std::unique_ptr<Network> make_real_network() { return std::make_unique<RealNetwork>(); }

} // namespace rungtime::io::platform
