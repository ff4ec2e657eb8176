// What passes between the routes and the host that serves them.
#pragma once

#include <functional>
#include <string>

namespace rungtime::tools::api {

struct Answer {
    int status = 200; // Or 400 for a malformed request, 404 for no route, 409 for a refusal.
    std::string body; // JSON. Unless the status is 200, it is {"error": TEXT}.
};

// What a host with several threads must provide. A host with one thread needs only the defaults.
// Each function returns once the work is done, and throws what the work threw. `on_scan_thread` may
// be called from within `exclusively`, so the scan thread must not call Api::answer while others
// do.
struct Threading {
    using Work = std::function<void()>;

    // Does the work on the thread that runs the scans, between two of them.
    std::function<void(const Work&)> on_scan_thread = [](const Work& work) { work(); };
    // Does the work while no other thread is inside this function.
    std::function<void(const Work&)> exclusively = [](const Work& work) { work(); };
    // Hears how many of the tests have ended. A host with one thread cannot answer a `progress`
    // request while they run, so it passes this on instead.
    std::function<void(std::size_t done, std::size_t total)> on_progress = [](auto, auto) {};
};

} // namespace rungtime::tools::api
