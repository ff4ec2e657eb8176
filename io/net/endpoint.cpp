// Parses and prints endpoints.
#include "io/net/endpoint.hpp"

#include "io/net/address_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <optional>

namespace rungtime::io {
namespace {

constexpr std::size_t npos = std::string_view::npos;

struct Scheme {
    std::string_view prefix;
    Transport link;
    Framing framing;
};

constexpr auto schemes = std::to_array<Scheme>({
    {"tcp://", Transport::tcp, Framing::mbap},
    {"udp://", Transport::udp, Framing::mbap},
    {"rtu+tcp://", Transport::tcp, Framing::rtu},
    {"ascii+tcp://", Transport::tcp, Framing::ascii},
    {"rtu://", Transport::serial, Framing::rtu},
    {"ascii://", Transport::serial, Framing::ascii},
});

constexpr std::string_view client_keys =
    "inflight, pause, settle, check-id, check-unit and check-length";
constexpr std::uint32_t longest_wait_ms = 600'000;

// Parses one endpoint. Every mistake throws SetupError, which quotes the whole text.
class EndpointParser {
  public:
    EndpointParser(std::string_view whole, bool is_local) : whole_(whole), is_local_(is_local) {}

    Endpoint parse() {
        const std::size_t query = std::min(whole_.find('?'), whole_.size());
        const std::string place = lower(whole_.substr(0, query));
        const auto scheme = std::ranges::find_if(
            schemes, [&](const Scheme& each) { return place.starts_with(each.prefix); });
        std::size_t start = 0;
        if (scheme != schemes.end()) {
            endpoint_.link = scheme->link;
            endpoint_.framing = scheme->framing;
            start = scheme->prefix.size();
        } else if (place.find("://") != npos || place.starts_with('/')) {
            fail("it must start with udp://, rtu+tcp://, ascii+tcp://, rtu:// or ascii://, or "
                 "be HOST[:PORT]");
        }
        if (endpoint_.link == Transport::serial) {
            serial_port(whole_.substr(start, query - start), lower(whole_.substr(query)));
        } else {
            host_and_port(std::string_view(place).substr(start));
            settings(lower(whole_.substr(query)));
        }
        return endpoint_;
    }

  private:
    [[noreturn]] void fail(std::string_view why) const {
        throw SetupError(fmt::format("'{}' is not an address: {}", whole_, why));
    }

    [[nodiscard]] std::uint32_t number(std::string_view what, std::string_view digits,
                                       std::uint32_t low, std::uint32_t high) const {
        std::uint32_t value = 0;
        const char* const last = digits.data() + digits.size();
        const auto [end, error] =
            std::from_chars(digits.data(), digits.data() + digits.size(), value);
        if (error != std::errc{} || end != last || value < low || value > high) {
            fail(fmt::format("{} must be a number from {} to {}", what, low, high));
        }
        return value;
    }

    [[nodiscard]] std::chrono::milliseconds time(std::string_view key, std::string_view value,
                                                 std::uint32_t longest) const {
        value.remove_suffix(value.ends_with("ms") ? 2 : 0);
        return std::chrono::milliseconds{
            number(fmt::format("{}, in milliseconds,", key), value, 0, longest)};
    }

    [[nodiscard]] bool flag(std::string_view key, std::string_view value) const {
        return number(key, value, 0, 1) == 1;
    }

    void set_port(std::string_view digits) {
        endpoint_.port =
            static_cast<std::uint16_t>(number("the port", digits, is_local_ ? 0 : 1, UINT16_MAX));
    }

    void host_and_port(std::string_view host) {
        std::optional<std::string_view> port;
        if (!host.empty() && host.find_first_not_of("0123456789") == npos) {
            if (!is_local_) { // The system would take the number for an IP address.
                fail(fmt::format("for a port on this computer, write 127.0.0.1:{}", host));
            }
            port = std::exchange(host, "127.0.0.1");
        } else if (const std::size_t colon = host.rfind(':');
                   colon != npos && !host.ends_with(']') &&
                   (host.starts_with('[') || host.find(':') == colon)) {
            port = host.substr(colon + 1);
            host = host.substr(0, colon);
        }
        if (port) {
            set_port(*port);
        }
        if (host.starts_with('[') && host.ends_with(']')) {
            host = host.substr(1, host.size() - 2);
        }
        if (host.empty() ||
            host.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_:%") != npos) {
            fail("write HOST or HOST:PORT");
        }
        endpoint_.host = host;
    }

    void serial_port(std::string_view path, std::string_view query) {
        endpoint_.host = path;
        endpoint_.port = 0;
        if (endpoint_.host.empty() || endpoint_.host.find('\0') != npos) {
            fail(
                "name the serial port, as in rtu:///dev/ttyUSB0?baud=19200&parity=E or rtu://COM3");
        }
        LineSettings& line = endpoint_.line;
        line.data_bits = endpoint_.framing == Framing::ascii ? 7 : 8;
        line.stop_bits = 0;
        settings(query);
        if (line.stop_bits == 0) {
            line.stop_bits = line.parity == 'N' ? 2 : 1;
        }
        // A UART may buffer 16 characters before it delivers any, which on a slow line takes longer
        // than the default gap.
        if (query.find("gap=") == npos) {
            line.gap = std::max(
                line.gap, std::chrono::ceil<std::chrono::milliseconds>(line.time_to_send(20)));
        }
    }

    // `query` is empty, or starts with '?'.
    void settings(std::string_view query) {
        while (query.size() > 1) {
            const std::string_view pair = query.substr(1, query.find_first_of("&?", 1) - 1);
            query.remove_prefix(pair.size() + 1);
            const std::size_t equals = std::min(pair.find('='), pair.size());
            setting(pair.substr(0, equals), pair.substr(std::min(equals + 1, pair.size())));
        }
    }

    void setting(std::string_view key, std::string_view value) {
        ClientSettings& client = endpoint_.client;
        const bool serial = endpoint_.link == Transport::serial;
        if (key == "inflight") {
            client.inflight = number(key, value, 1, UINT16_MAX);
        } else if (key == "pause") {
            client.pause = time(key, value, longest_wait_ms);
        } else if (key == "settle") {
            client.settle = time(key, value, longest_wait_ms);
        } else if (key == "check-id") {
            client.check_id = flag(key, value);
        } else if (key == "check-unit") {
            client.check_unit = flag(key, value);
        } else if (key == "check-length") {
            client.check_length = flag(key, value);
        } else if (key == "rts") {
            endpoint_.line.rts = flag(key, value);
            if (endpoint_.line.rts && !serial) {
                fail("rts is for a serial port; a serial server has its own setting for it");
            }
        } else if (serial) {
            line_setting(key, value);
        } else if (key == "port") {
            set_port(value);
        } else {
            fail(fmt::format("there is no setting '{}'; there are {}", key, client_keys));
        }
    }

    void line_setting(std::string_view key, std::string_view value) {
        LineSettings& line = endpoint_.line;
        endpoint_.sets_line = true;
        if (key == "baud") {
            line.baud = number(key, value, 50, 4'000'000);
        } else if (key == "data" || key == "databits") {
            line.data_bits = static_cast<std::uint8_t>(
                number(key, value, endpoint_.framing == Framing::rtu ? 8 : 7, 8));
        } else if (key == "stop" || key == "stopbits") {
            line.stop_bits = static_cast<std::uint8_t>(number(key, value, 1, 2));
        } else if (key == "gap") {
            line.gap = time(key, value, 10'000);
        } else if (key == "echo") {
            line.echo = flag(key, value);
        } else if (key != "parity") {
            fail(fmt::format(
                "a serial line has no setting '{}'; it has baud, parity, data, stop, gap, echo, "
                "rts, {}",
                key, client_keys));
        } else if (value == "n" || value == "none" || value == "e" || value == "even" ||
                   value == "o" || value == "odd") {
            line.parity = static_cast<char>(std::toupper(value.front()));
        } else {
            fail("parity must be E, O or N");
        }
    }

    std::string_view whole_;
    bool is_local_; // A bare port, and port 0, are allowed.
    Endpoint endpoint_;
};

} // namespace

std::string lower(std::string_view text) {
    std::string result(text);
    std::ranges::transform(result, result.begin(),
                           [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
    return result;
}

std::chrono::nanoseconds LineSettings::time_to_send(std::size_t bytes) const {
    const std::int64_t bits = 1 + data_bits + (parity == 'N' ? 0 : 1) + stop_bits;
    return std::chrono::nanoseconds{std::chrono::seconds{bits * static_cast<std::int64_t>(bytes)}} /
           baud;
}

ClientSettings ClientSettings::or_else(const ClientSettings& other) const {
    const auto either = [&](auto member) { return this->*member ? this->*member : other.*member; };
    return {either(&ClientSettings::inflight),   either(&ClientSettings::pause),
            either(&ClientSettings::settle),     either(&ClientSettings::check_id),
            either(&ClientSettings::check_unit), either(&ClientSettings::check_length)};
}

bool Endpoint::is_loopback() const {
    constexpr Ipv6Bytes loopback_v6 = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1};
    if (link == Transport::serial) {
        return false;
    }
    if (const auto v4 = parse_ipv4(host)) {
        return *v4 >> 24U == 127;
    }
    return host == "localhost" || parse_ipv6(host) == loopback_v6;
}

std::string Endpoint::text() const {
    const auto scheme = std::ranges::find_if(
        schemes, [&](const Scheme& each) { return each.link == link && each.framing == framing; });
    const std::string_view prefix = is_plain() || scheme == schemes.end() ? "" : scheme->prefix;
    if (link == Transport::serial) {
        return fmt::format("{}{}", prefix, host);
    }
    return host.find(':') == npos ? fmt::format("{}{}:{}", prefix, host, port)
                                  : fmt::format("{}[{}]:{}", prefix, host, port);
}

Endpoint parse_endpoint(std::string_view text) { return EndpointParser(text, false).parse(); }

Endpoint parse_endpoint_or_port(std::string_view text) {
    return EndpointParser(text, true).parse();
}

Endpoint parse_listen_endpoint(std::string_view text) {
    Endpoint endpoint = parse_endpoint_or_port(text);
    if (endpoint.client != ClientSettings{}) {
        throw SetupError(
            fmt::format("cannot listen on '{}': {} are for a client", text, client_keys));
    }
    return endpoint;
}

std::pair<std::string_view, std::string_view> split_at_address(std::string_view text) {
    bool in_setting = false;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] == '=' && !std::exchange(in_setting, false)) {
            return {text.substr(0, i), text.substr(i + 1)};
        }
        in_setting = in_setting || text[i] == '?' || text[i] == '&';
    }
    return {text, text};
}

} // namespace rungtime::io
