// The local time on Windows.
#include "io/platform/process/local_time.hpp"

namespace rungtime::io::platform {

std::tm local_time(std::time_t time) {
    std::tm local{};
    localtime_s(&local, &time);
    return local;
}

} // namespace rungtime::io::platform
