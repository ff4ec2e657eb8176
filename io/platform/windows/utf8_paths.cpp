// Makes std::filesystem::path take a std::string as UTF-8.
//
// The library of MinGW's g++ 12 gives a path as UTF-8, but takes one as Latin-1, so a name with an
// accent does not survive the way there and back. It converts with std::codecvt<wchar_t>::do_in,
// and windows.cmake has the linker put this function in the place of that one.
#include "io/platform/files/windows.hpp"

#include <algorithm>
#include <cwchar>
#include <locale>

namespace rungtime::io::platform {

using Conversion = std::codecvt_base::result;

// The parameters are those of do_in, after `this`. A path is always converted whole.
Conversion widen_utf8(const void* facet, std::mbstate_t& state, const char* from,
                      const char* from_end, const char*& from_next, wchar_t* to,
                      const wchar_t* to_end, wchar_t*& to_next) __asm__("__wrap_" RUNGTIME_DO_IN);

Conversion widen_utf8(const void* /*facet*/, std::mbstate_t& /*state*/, const char* from,
                      const char* from_end, const char*& from_next, wchar_t* to,
                      const wchar_t* to_end, wchar_t*& to_next) {
    const std::wstring wide = to_utf16({from, from_end});
    const bool fits = std::ssize(wide) <= to_end - to;
    from_next = fits ? from_end : from;
    to_next = fits ? std::ranges::copy(wide, to).out : to;
    return fits ? std::codecvt_base::ok : std::codecvt_base::partial;
}

} // namespace rungtime::io::platform
