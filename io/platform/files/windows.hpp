// Text, errors and handles as Windows's functions have them. Only the platform layer's Windows
// files include this.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <windows.h>

namespace rungtime::io::platform {

// These convert between the program's UTF-8 and the system's UTF-16. What is not valid becomes
// U+FFFD, the replacement character.
std::wstring to_utf16(std::string_view text);
std::string to_utf8(std::wstring_view text);

// The system's description of an error code, with no full stop at its end.
std::string error_text(DWORD error);

// The value of an environment variable, or an empty string if it is not set.
std::wstring environment_variable(const wchar_t* name);

// Owns a handle, and closes it.
struct HandleCloser {
    void operator()(HANDLE handle) const { CloseHandle(handle); }
};
using OwnedHandle = std::unique_ptr<void, HandleCloser>;

// Takes over the result of CreateFileW. It gives null if that failed.
inline OwnedHandle own_file(HANDLE file) {
    return OwnedHandle(file == INVALID_HANDLE_VALUE ? nullptr : file);
}

// Writes all of `bytes` to a file or a pipe. Returns false, with the last error set, if that fails.
bool write_all(HANDLE file, std::string_view bytes);

} // namespace rungtime::io::platform
