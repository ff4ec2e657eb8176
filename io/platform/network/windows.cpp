// The real network's timer, limits, error codes and serial ports on Windows.
#include "io/platform/network/system_calls.hpp"

#include "io/platform/files/windows.hpp"
#include "io/platform/network/listening.hpp"

#include <asio/post.hpp>

#include <algorithm>
#include <array>
#include <mmsystem.h>
#include <mstcpip.h>
#include <thread>
#include <utility>

namespace rungtime::io::platform {
namespace {

[[noreturn]] void throw_system_error(DWORD error) {
    throw asio::system_error(static_cast<int>(error), asio::system_category());
}

// Windows 11 slows down a program whose window is hidden, and coarsens its timers.
void refuse_power_throttling() {
    for (const ULONG kinds : {ULONG{PROCESS_POWER_THROTTLING_EXECUTION_SPEED},
                              ULONG{PROCESS_POWER_THROTTLING_VALID_FLAGS}}) {
        PROCESS_POWER_THROTTLING_STATE state{PROCESS_POWER_THROTTLING_CURRENT_VERSION, kinds, 0};
        SetProcessInformation(GetCurrentProcess(), ProcessPowerThrottling, &state, sizeof state);
    }
}

// Windows 10 has had timers of high resolution since version 1803.
OwnedHandle make_waitable_timer() {
    constexpr DWORD high_resolution = 2; // CREATE_WAITABLE_TIMER_HIGH_RESOLUTION
    for (const DWORD flags : {high_resolution, DWORD{0}}) {
        if (OwnedHandle timer{CreateWaitableTimerExW(nullptr, nullptr, flags, TIMER_ALL_ACCESS)}) {
            return timer;
        }
    }
    throw_system_error(GetLastError());
}

// Asio's own timer ticks with the system's clock, every 15.6 ms. And its loop cannot wait for a
// timer of high resolution, so a thread does that, and wakes the loop.
class ThreadTimer final : public PreciseTimer {
  public:
    ThreadTimer(asio::io_context& context, std::function<void()> expired)
        : expired_(std::move(expired)), thread_([this, &context] { pass_on_expiries(context); }) {
        timeBeginPeriod(tick_ms);
        refuse_power_throttling();
    }

    ~ThreadTimer() override {
        SetEvent(stop_.get());
        thread_.join();
        timeEndPeriod(tick_ms);
    }

    // A negative time is relative, so setting the computer's clock does not move it.
    void expire_at(SteadyClock::time_point time) override {
        using Ticks = std::chrono::duration<LONGLONG, std::ratio<1, 10'000'000>>;
        const Ticks wait = std::max(std::chrono::ceil<Ticks>(time - SteadyClock::now()), Ticks{1});
        const LARGE_INTEGER due{.QuadPart = -wait.count()};
        SetWaitableTimer(timer_.get(), &due, 0, nullptr, nullptr, FALSE);
    }

  private:
    static constexpr UINT tick_ms = 1; // For all other waits, and for an ordinary timer.

    void pass_on_expiries(asio::io_context& context) {
        SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_TIME_CRITICAL);
        const std::array<HANDLE, 2> events = {stop_.get(), timer_.get()};
        while (WaitForMultipleObjects(2, events.data(), FALSE, INFINITE) == WAIT_OBJECT_0 + 1) {
            asio::post(context, [this] { expired_(); });
        }
    }

    OwnedHandle timer_ = make_waitable_timer();
    OwnedHandle stop_{CreateEventW(nullptr, TRUE, FALSE, nullptr)};
    std::function<void()> expired_;
    std::thread thread_;
};

// Sets one of Winsock's own options. A system that does not know it goes on without it.
template <typename Value> void control_socket(SOCKET socket, DWORD code, Value value) {
    DWORD size = 0;
    WSAIoctl(socket, code, &value, sizeof value, nullptr, 0, &size, nullptr, nullptr);
}

// Only COM1 to COM9 can be opened by their bare names. COM10 must be written \\.\COM10.
std::wstring device_path(const std::string& name) {
    return to_utf16(name.find_first_of("/\\") == std::string::npos ? R"(\\.\)" + name : name);
}

// DTR and RTS are on while the port is open, as on Linux. Some converters draw power from them.
void apply_line_settings(HANDLE port, const LineSettings& line) {
    DCB state{.DCBlength = sizeof state};
    if (GetCommState(port, &state) == FALSE) {
        throw_system_error(ERROR_INVALID_PARAMETER);
    }
    const BYTE parity = line.parity == 'E' ? EVENPARITY : ODDPARITY;
    state.BaudRate = line.baud;
    state.ByteSize = line.data_bits;
    state.StopBits = line.stop_bits == 2 ? TWOSTOPBITS : ONESTOPBIT;
    state.Parity = line.parity == 'N' ? BYTE{NOPARITY} : parity;
    state.fParity = line.parity != 'N';
    state.fBinary = TRUE;
    state.fOutxCtsFlow = state.fOutxDsrFlow = state.fDsrSensitivity = FALSE;
    state.fOutX = state.fInX = state.fErrorChar = state.fNull = state.fAbortOnError = FALSE;
    state.fDtrControl = DTR_CONTROL_ENABLE;
    state.fRtsControl = RTS_CONTROL_ENABLE;
    if (SetCommState(port, &state) == FALSE) {
        throw_system_error(ERROR_INVALID_PARAMETER);
    }
    state.fRtsControl = RTS_CONTROL_TOGGLE; // The driver raises RTS while it sends.
    if (line.rts && (SetCommState(port, &state) == FALSE || GetCommState(port, &state) == FALSE ||
                     state.fRtsControl != RTS_CONTROL_TOGGLE)) {
        throw_system_error(WSAEOPNOTSUPP);
    }
}

} // namespace

std::unique_ptr<PreciseTimer> make_precise_timer(asio::io_context& context,
                                                 std::function<void()> expired) {
    return std::make_unique<ThreadTimer>(context, std::move(expired));
}

// An operation that fails at once gives Winsock's code, and one that fails later gives the
// kernel's. A serial port that another program has open gives ERROR_ACCESS_DENIED.
Failure failure_of_system_error(const asio::error_code& error) {
    switch (error.value()) {
    case 0: return Failure::none;
    case WSAECONNREFUSED:
    case ERROR_CONNECTION_REFUSED:
    case ERROR_PORT_UNREACHABLE: return Failure::refused;
    case WSAENETUNREACH:
    case WSAEHOSTUNREACH:
    case ERROR_NETWORK_UNREACHABLE:
    case ERROR_HOST_UNREACHABLE: return Failure::unreachable;
    case WSAHOST_NOT_FOUND: return Failure::unknown_host;
    case WSAETIMEDOUT:
    case ERROR_SEM_TIMEOUT: return Failure::timed_out;
    case WSAECONNRESET:
    case WSAECONNABORTED:
    case ERROR_CONNECTION_ABORTED:
    case ERROR_NETNAME_DELETED: return Failure::reset;
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_NAME: return Failure::no_such_port;
    case ERROR_ACCESS_DENIED:
    case ERROR_SHARING_VIOLATION: return Failure::in_use;
    case WSAEOPNOTSUPP: return Failure::no_rts;
    case WSAEACCES: return Failure::denied;
    case ERROR_INVALID_PARAMETER: return Failure::bad_settings;
    default: return Failure::other;
    }
}

// It sets neither of two options. SO_REUSEADDR would let this socket take a port that is in use.
// SO_EXCLUSIVEADDRUSE would keep a restarted run from its port while old connections linger.
asio::ip::tcp::acceptor open_acceptor(asio::io_context& context,
                                      const asio::ip::tcp::endpoint& endpoint) {
    return {context, endpoint, false};
}

std::string why_cannot_listen(const asio::error_code& error, int other_port) {
    switch (error.value()) {
    case WSAEADDRINUSE: return "Address already in use";
    case WSAEADDRNOTAVAIL: return "this computer has no such address";
    case WSAHOST_NOT_FOUND: return std::string(describe(Failure::unknown_host));
    case WSAEACCES:
        return "Windows or another program has reserved that port; try " +
               std::to_string(other_port);
    default: return error_text(static_cast<DWORD>(error.value()));
    }
}

// Windows tries a refused connection again for two seconds. `localhost` means ::1 first, so a
// request to a server on 127.0.0.1 would time out before that address had its turn.
void prepare_to_connect(asio::ip::tcp::socket& socket, const asio::ip::address& peer) {
    if (peer.is_loopback()) {
        control_socket(socket.native_handle(), SIO_TCP_INITIAL_RTO,
                       TCP_INITIAL_RTO_PARAMETERS{TCP_INITIAL_RTO_UNSPECIFIED_RTT,
                                                  TCP_INITIAL_RTO_NO_SYN_RETRANSMISSIONS});
    }
}

void ignore_unreachable_peers(asio::ip::udp::socket& socket) {
    control_socket(socket.native_handle(), SIO_UDP_CONNRESET, BOOL{FALSE});
}

// Where the system cannot tell, some may be. That costs at most one repeat of a request that reads.
bool has_unacknowledged_bytes(asio::ip::tcp::socket& socket) {
    DWORD version = 0;
    TCP_INFO_v0 info{};
    DWORD size = 0;
    return WSAIoctl(socket.native_handle(), SIO_TCP_INFO, &version, sizeof version, &info,
                    sizeof info, &size, nullptr, nullptr) != 0 ||
           info.BytesInFlight > 0 || info.State == TCPSTATE_CLOSED;
}

// Windows has no limit on a process's sockets but its memory.
void raise_connection_limit() {}

std::size_t connection_limit() { return SIZE_MAX; }

// A read waits until it has all that it asked for. So it asks for what has come, or else one byte.
std::size_t next_read_size(asio::serial_port& port) {
    DWORD errors = 0;
    COMSTAT status{};
    ClearCommError(port.native_handle(), &errors, &status);
    return std::max<std::size_t>(status.cbInQue, 1);
}

asio::serial_port open_serial_port(asio::io_context& context, const Endpoint& endpoint) {
    OwnedHandle port =
        own_file(CreateFileW(device_path(endpoint.host).c_str(), GENERIC_READ | GENERIC_WRITE, 0,
                             nullptr, OPEN_EXISTING, FILE_FLAG_OVERLAPPED, nullptr));
    if (!port) {
        throw_system_error(GetLastError());
    }
    apply_line_settings(port.get(), endpoint.line);
    COMMTIMEOUTS no_limits{};
    if (SetCommTimeouts(port.get(), &no_limits) == FALSE) {
        throw_system_error(ERROR_INVALID_PARAMETER);
    }
    PurgeComm(port.get(), PURGE_RXCLEAR);
    return {context, port.release()};
}

} // namespace rungtime::io::platform
