// Writes output directly, or through background threads while a BackgroundOutput exists.
#include "tools/hosts/cli/terminal.hpp"

#include "io/platform/process/interrupts.hpp"
#include "io/platform/process/program.hpp"
#include "ladder/source/text.hpp"

#include <algorithm>
#include <cstdlib>

namespace rungtime::tools {
namespace {

using io::platform::BackgroundWriter;

BackgroundOutput* background = nullptr;

} // namespace

// A failed write sets the stream's error flag, which run_command_line() checks at the end.
void out(std::string_view text) {
    if (background != nullptr) {
        background->write(stdout, text);
        return;
    }
    io::platform::write_buffered(stdout, text);
}

void err(std::string_view text) {
    if (background != nullptr) {
        background->write(stderr, text);
        return;
    }
    static_cast<void>(std::fflush(stdout));
    io::platform::write_buffered(stderr, text);
}

void tell(std::string_view text) { err("rungtime: " + ladder::printable(text) + "\n"); }

void tell(const ladder::Diagnostic& diagnostic) {
    err(to_string(diagnostic, wants_colour(stderr)));
}

BackgroundOutput::BackgroundOutput() {
    static constexpr std::size_t capacity = std::size_t{1} << 20U;
    const auto writer_to = [](std::FILE* stream) {
        return std::make_shared<BackgroundWriter>(
            [stream](std::string_view bytes) {
                return io::platform::write_unbuffered(stream, bytes);
            },
            capacity);
    };
    static_cast<void>(std::fflush(stdout));
    out_ = writer_to(stdout);
    err_ = io::platform::output_and_error_are_joined() ? out_ : writer_to(stderr);
    background = this;
}

BackgroundOutput::~BackgroundOutput() {
    drain();
    background = nullptr;
}

bool BackgroundOutput::is_closed() const { return out_->has_failed(); }

void BackgroundOutput::prepare_to_end(bool interrupted) {
    ending_ = true;
    interrupted_ = interrupted;
    if (dropped_lines_ > 0) {
        tell(std::to_string(dropped_lines_) + " lines of output were dropped in all");
    }
}

void BackgroundOutput::finish() {
    drain();
    if (is_closed()) {
        throw std::runtime_error("cannot write to standard output");
    }
}

void BackgroundOutput::drain() {
    constexpr std::chrono::milliseconds longest_stall{500};
    for (BackgroundWriter* writer : {err_.get(), out_.get()}) {
        writer->drain([&](std::chrono::milliseconds stalled) {
            interrupted_ = interrupted_ || io::platform::take_interrupt();
            return interrupted_ && stalled >= longest_stall;
        });
    }
}

void BackgroundOutput::write(std::FILE* stream, std::string_view text) {
    if ((stream == stdout ? out_ : err_)->write(text, ending_)) {
        return;
    }
    if (dropped_lines_ == 0) {
        err_->write("rungtime: output is not being read, so some is dropped; the scan goes on\n",
                    true);
    }
    dropped_lines_ += static_cast<std::uint64_t>(std::ranges::count(text, '\n'));
}

bool wants_colour(std::FILE* stream) {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing calls setenv.
    const char* no_colour = std::getenv("NO_COLOR");
    return io::platform::is_ansi_terminal(stream) && (no_colour == nullptr || *no_colour == '\0');
}

std::string shell_quoted(const std::filesystem::path& path) {
    const std::filesystem::path typed = path.string().starts_with('-') ? "." / path : path;
    return ladder::printable(io::platform::quote_for_shell(typed.string()));
}

io::platform::TerminalSize screen_size() {
    return io::platform::terminal_size().value_or(io::platform::TerminalSize{100, 24});
}

} // namespace rungtime::tools
