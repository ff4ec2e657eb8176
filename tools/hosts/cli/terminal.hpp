// Writes to standard output and standard error. Every command prints through these functions, so
// that BackgroundOutput can keep a slow reader from delaying a real-time run.
#pragma once

#include "io/platform/process/background_writer.hpp"
#include "io/platform/process/terminal.hpp"
#include "ladder/source/diagnostic.hpp"

#include <chrono>
#include <cstdio>
#include <filesystem>
#include <string_view>

namespace rungtime::tools {

// These write `text` as it is, to standard output and to standard error.
void out(std::string_view text);
void err(std::string_view text);

// Writes the line "rungtime: TEXT" to standard error, with any control characters made harmless.
void tell(std::string_view text);
// Writes a diagnostic to standard error, in colour if that is wanted.
void tell(const ladder::Diagnostic& diagnostic);

// While one of these exists, out() and err() queue their text for a background thread and never
// block. If a megabyte is waiting, further text is dropped, with one warning. Only one may exist at
// a time.
class BackgroundOutput {
  public:
    BackgroundOutput();
    BackgroundOutput(const BackgroundOutput&) = delete;
    BackgroundOutput& operator=(const BackgroundOutput&) = delete;
    BackgroundOutput(BackgroundOutput&&) = delete;
    BackgroundOutput& operator=(BackgroundOutput&&) = delete;
    ~BackgroundOutput();

    // Whether a write to standard output has failed, for example because its pipe was closed.
    [[nodiscard]] bool is_closed() const;

    // Call this before printing a run's results. It reports how many lines were dropped, and drops
    // no more. If the run was `interrupted`, finish() gives up on a reader that has stalled.
    void prepare_to_end(bool interrupted);

    // Waits until everything is written. After Ctrl-C it gives up on a reader that stalls for half
    // a second. Throws std::runtime_error if standard output has failed.
    void finish();

    // Queues `text` for `stream`, which is stdout or stderr. out() and err() call this.
    void write(std::FILE* stream, std::string_view text);

  private:
    void drain();

    std::shared_ptr<io::platform::BackgroundWriter> out_;
    // The same writer as `out_` if both streams go to one place, which keeps their lines in order.
    std::shared_ptr<io::platform::BackgroundWriter> err_;
    std::uint64_t dropped_lines_ = 0;
    bool ending_ = false;
    bool interrupted_ = false;
};

// Whether the stream is a terminal that can show colour, and NO_COLOR is not set.
bool wants_colour(std::FILE* stream);

// A path as it must be typed in the user's shell, for a command that is printed as a hint.
std::string shell_quoted(const std::filesystem::path& path);

// The size of the terminal on standard output, or 100 by 24 if there is none.
io::platform::TerminalSize screen_size();

// A command that is waiting checks for Ctrl-C at least this often.
constexpr std::chrono::milliseconds interrupt_poll_interval{100};

// Ends a command whose error has already been printed. The exit status is exit_status::unusable.
struct ReportedError : std::exception {};

} // namespace rungtime::tools
