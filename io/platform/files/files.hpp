// File operations that standard C++ lacks: atomic replacement, locks, and noticing changes.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>

namespace rungtime::io::platform {

// Whether the path is a symbolic link, or on Windows a junction.
bool is_link(const std::filesystem::path& path);

// Follows symbolic links and returns the absolute path of their target, which need not exist.
std::filesystem::path follow_links(std::filesystem::path path);

// Makes `parts`, one after another, the contents of the file. The change is atomic: a crash or a
// full disk leaves the old contents. The file keeps its permissions, and is on the disk when this
// returns. `path` must not be a symbolic link. Throws std::runtime_error with the cause alone.
void replace_file(const std::filesystem::path& path, std::initializer_list<std::string_view> parts);

// Whether the file exists and this process has permission to write it.
bool is_writable(const std::filesystem::path& path);

// A value that changes whenever the file at a path is written or replaced. It is good only for
// comparing with another stamp of the same path. A missing file has a stamp of zeros.
using ChangeStamp = std::array<std::int64_t, 4>;
ChangeStamp change_stamp(const std::filesystem::path& path);

// A lock file, which at most one process holds at a time. The system releases it if the process
// dies.
class FileLock {
  public:
    // `what()` is the system's description of the cause.
    struct Error : std::runtime_error {
        enum class Kind : std::uint8_t { cannot_create, already_held, cannot_lock };
        Error(Kind which, const std::string& cause) : std::runtime_error(cause), kind(which) {}
        Kind kind;
    };

    // Creates the file if need be and locks it, without waiting. Throws FileLock::Error.
    explicit FileLock(std::filesystem::path path);
    FileLock(const FileLock&) = delete;
    FileLock& operator=(const FileLock&) = delete;
    FileLock(FileLock&&) = delete;
    FileLock& operator=(FileLock&&) = delete;
    // Removes the file and releases the lock.
    ~FileLock();

  private:
    std::filesystem::path path_;
    std::intptr_t handle_; // The system's handle of the open file.
};

} // namespace rungtime::io::platform
