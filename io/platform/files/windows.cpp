// File operations on Windows.
#include "io/platform/files/windows.hpp"

#include "io/platform/files/files.hpp"

#include <algorithm>
#include <chrono>
#include <utility>
#include <vector>

namespace rungtime::io::platform {
namespace {

constexpr DWORD share_all = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

// Windows refuses to replace or lock a file that another program has open, and virus scanners,
// search indexers and editors open files for a moment. So this repeats `attempt` for as long as it
// fails in that way, up to `patience`. If it returns false, the last error is the attempt's.
template <typename Attempt> bool keep_trying(std::chrono::milliseconds patience, Attempt attempt) {
    constexpr DWORD pause_ms = 5;
    const auto end = std::chrono::steady_clock::now() + patience;
    while (!attempt()) {
        const DWORD error = GetLastError();
        if ((error != ERROR_SHARING_VIOLATION && error != ERROR_ACCESS_DENIED) ||
            std::chrono::steady_clock::now() >= end) {
            SetLastError(error);
            return false;
        }
        Sleep(pause_ms);
    }
    return true;
}

bool has_attribute(const std::filesystem::path& path, DWORD attribute) {
    const DWORD attributes = GetFileAttributesW(path.c_str());
    return attributes != INVALID_FILE_ATTRIBUTES && (attributes & attribute) != 0;
}

// The file's access control list, as a security descriptor. It is empty if there is no such file,
// or the drive keeps no permissions.
std::vector<std::byte> permissions_of(const std::filesystem::path& path) {
    DWORD size = 0;
    GetFileSecurityW(path.c_str(), DACL_SECURITY_INFORMATION, nullptr, 0, &size);
    std::vector<std::byte> descriptor(size);
    if (GetFileSecurityW(path.c_str(), DACL_SECURITY_INFORMATION, descriptor.data(), size, &size) ==
        FALSE) {
        descriptor.clear();
    }
    return descriptor;
}

// No other process can open a file that is open without sharing. The system deletes it when it is
// closed, even by the death of the process.
std::intptr_t open_and_lock(const std::filesystem::path& path) {
    using Error = FileLock::Error;
    HANDLE lock = INVALID_HANDLE_VALUE;
    if (!keep_trying(std::chrono::milliseconds{250}, [&] {
            lock = CreateFileW(path.c_str(), GENERIC_READ | GENERIC_WRITE, 0, nullptr, OPEN_ALWAYS,
                               FILE_FLAG_DELETE_ON_CLOSE, nullptr);
            return lock != INVALID_HANDLE_VALUE;
        })) {
        const DWORD error = GetLastError();
        throw Error(error == ERROR_SHARING_VIOLATION ? Error::Kind::already_held
                                                     : Error::Kind::cannot_create,
                    error_text(error));
    }
    return reinterpret_cast<std::intptr_t>(lock);
}

std::int64_t join_halves(DWORD high, DWORD low) { return (std::int64_t{high} << 32U) | low; }

} // namespace

std::wstring to_utf16(std::string_view text) {
    std::wstring wide(text.size(), L'\0');
    wide.resize(MultiByteToWideChar(CP_UTF8, 0, text.data(), static_cast<int>(text.size()),
                                    wide.data(), static_cast<int>(wide.size())));
    return wide;
}

std::string to_utf8(std::wstring_view text) {
    std::string narrow(3 * text.size(), '\0');
    narrow.resize(WideCharToMultiByte(CP_UTF8, 0, text.data(), static_cast<int>(text.size()),
                                      narrow.data(), static_cast<int>(narrow.size()), nullptr,
                                      nullptr));
    return narrow;
}

std::string error_text(DWORD error) {
    std::wstring text(512, L'\0');
    text.resize(FormatMessageW(
        FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS | FORMAT_MESSAGE_MAX_WIDTH_MASK,
        nullptr, error, 0, text.data(), static_cast<DWORD>(text.size()), nullptr));
    text.erase(text.find_last_not_of(L". \r\n") + 1);
    return text.empty() ? "Windows error " + std::to_string(error) : to_utf8(text);
}

std::wstring environment_variable(const wchar_t* name) {
    std::wstring value(GetEnvironmentVariableW(name, nullptr, 0), L'\0');
    value.resize(GetEnvironmentVariableW(name, value.data(), static_cast<DWORD>(value.size())));
    return value;
}

bool write_all(HANDLE file, std::string_view bytes) {
    constexpr std::size_t most_at_once = std::size_t{1} << 20U;
    for (DWORD written = 0; !bytes.empty(); bytes.remove_prefix(written)) {
        const auto size = static_cast<DWORD>(std::min(bytes.size(), most_at_once));
        if (WriteFile(file, bytes.data(), size, &written, nullptr) == FALSE) {
            return false;
        }
    }
    return true;
}

// A file in OneDrive is a reparse point too, but not one that stands for another name.
bool is_link(const std::filesystem::path& path) {
    if (!has_attribute(path, FILE_ATTRIBUTE_REPARSE_POINT)) {
        return false;
    }
    WIN32_FIND_DATAW entry{};
    HANDLE search = FindFirstFileW(path.c_str(), &entry);
    return search == INVALID_HANDLE_VALUE ||
           (FindClose(search) != FALSE && IsReparseTagNameSurrogate(entry.dwReserved0) != 0);
}

// A link whose target does not exist is taken for the file itself.
// NOLINTNEXTLINE(performance-unnecessary-value-param): other systems change their copy.
std::filesystem::path follow_links(std::filesystem::path path) {
    constexpr DWORD longest_path = 32768;
    std::vector<wchar_t> found(longest_path);
    DWORD size = 0;
    if (is_link(path)) {
        if (const OwnedHandle file =
                own_file(CreateFileW(path.c_str(), 0, share_all, nullptr, OPEN_EXISTING,
                                     FILE_FLAG_BACKUP_SEMANTICS, nullptr))) {
            size = GetFinalPathNameByHandleW(file.get(), found.data(), longest_path, 0);
        }
    }
    if (size == 0) {
        size = GetFullPathNameW(path.c_str(), longest_path, found.data(), nullptr);
    }
    return size == 0 || size >= longest_path ? path.native() : std::wstring(found.data(), size);
}

// Writes and flushes a temporary file, and renames it over the old one. ReplaceFileW would not do,
// because it leaves a moment in which neither file has the name.
void replace_file(const std::filesystem::path& path,
                  std::initializer_list<std::string_view> parts) {
    if (has_attribute(path, FILE_ATTRIBUTE_READONLY)) {
        throw std::runtime_error("it is read-only");
    }
    const std::wstring temporary = path.native() + L".rungtime-new";
    std::vector<std::byte> permissions = permissions_of(path);
    SECURITY_ATTRIBUTES security{sizeof security,
                                 permissions.empty() ? nullptr : permissions.data(), FALSE};
    const DWORD attributes =
        has_attribute(path, FILE_ATTRIBUTE_HIDDEN) ? FILE_ATTRIBUTE_HIDDEN : FILE_ATTRIBUTE_NORMAL;
    DeleteFileW(temporary.c_str());
    OwnedHandle file = own_file(CreateFileW(temporary.c_str(), GENERIC_WRITE, 0, &security,
                                            CREATE_NEW, attributes, nullptr));
    const auto write = [&](std::string_view part) { return write_all(file.get(), part); };
    const bool written =
        file && std::ranges::all_of(parts, write) && FlushFileBuffers(file.get()) != FALSE;
    DWORD error = GetLastError();
    file.reset();
    if (written) {
        if (keep_trying(std::chrono::seconds{2}, [&] {
                return MoveFileExW(temporary.c_str(), path.c_str(),
                                   MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) != FALSE;
            })) {
            return;
        }
        error = GetLastError();
    }
    DeleteFileW(temporary.c_str());
    const bool may_be_open = written && error == ERROR_ACCESS_DENIED;
    throw std::runtime_error(error_text(error) +
                             (may_be_open ? "; another program may have it open" : ""));
}

bool is_writable(const std::filesystem::path& path) {
    const OwnedHandle file = own_file(
        CreateFileW(path.c_str(), GENERIC_WRITE, share_all, nullptr, OPEN_EXISTING, 0, nullptr));
    return file || GetLastError() == ERROR_SHARING_VIOLATION;
}

// It does not open the file, which would keep an editor from replacing it at that moment.
ChangeStamp change_stamp(const std::filesystem::path& path) {
    WIN32_FILE_ATTRIBUTE_DATA file{};
    if (GetFileAttributesExW(follow_links(path).c_str(), GetFileExInfoStandard, &file) == FALSE) {
        return {};
    }
    return {join_halves(file.ftCreationTime.dwHighDateTime, file.ftCreationTime.dwLowDateTime),
            join_halves(file.ftLastWriteTime.dwHighDateTime, file.ftLastWriteTime.dwLowDateTime),
            join_halves(file.nFileSizeHigh, file.nFileSizeLow), file.dwFileAttributes};
}

FileLock::FileLock(std::filesystem::path path)
    : path_(std::move(path)), handle_(open_and_lock(path_)) {}

// NOLINTNEXTLINE(performance-no-int-to-ptr): the number was a handle to begin with.
FileLock::~FileLock() { CloseHandle(reinterpret_cast<HANDLE>(handle_)); }

} // namespace rungtime::io::platform
