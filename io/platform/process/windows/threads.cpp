// Background threads and scheduling priority on Windows.
#include "io/platform/process/threads.hpp"

#include "io/platform/files/windows.hpp"

#include <utility>

namespace rungtime::io::platform {
namespace {

// Windows starts each thread with the x87 unit rounding to 53 bits, and MinGW sets it to 64 only in
// the main thread. `long double` and MinGW's maths functions use that unit, so without this a
// result would depend on the thread that computed it.
void NTAPI use_full_precision(void* /*module*/, DWORD reason, void* /*reserved*/) {
    if (reason == DLL_THREAD_ATTACH) {
        __asm__ volatile("fninit");
    }
}

// Windows calls the functions in this section in every new thread, whoever starts it.
[[gnu::used, gnu::section(".CRT$XLY")]] const PIMAGE_TLS_CALLBACK on_new_thread =
    use_full_precision;

} // namespace

// Windows has no signals to keep from it.
std::thread start_in_background(std::function<void()> work) { return std::thread(std::move(work)); }

void lower_thread_priority() {
    SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_BELOW_NORMAL);
}

// This is priority 15, the highest that needs no administrator. The real-time class above it would
// lift every thread of the process, over those that serve the system's own network and disks.
// Windows cannot lock all of a process's memory, but can promise it a least amount.
std::vector<std::string> ask_for_real_time() {
    constexpr SIZE_T kept_bytes = SIZE_T{256} << 20U;
    std::vector<std::string> refusals;
    const auto refused = [&](const char* what) {
        const std::string cause = error_text(GetLastError());
        refusals.push_back(what + (" was refused (" + cause + "), so the run goes on without it"));
    };
    if (SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_TIME_CRITICAL) == FALSE) {
        refused("real-time priority");
    }
    if (SetProcessWorkingSetSizeEx(GetCurrentProcess(), kept_bytes, 2 * kept_bytes,
                                   QUOTA_LIMITS_HARDWS_MIN_ENABLE |
                                       QUOTA_LIMITS_HARDWS_MAX_DISABLE) == FALSE) {
        refused("locking memory");
    }
    return refusals;
}

} // namespace rungtime::io::platform
