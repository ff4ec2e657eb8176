// Edits, undoes, saves and reverts the draft, and keeps track of which version runs.
#include "tools/workbench/api/draft.hpp"

#include "io/platform/files/files.hpp"
#include "ladder/l5x/reader.hpp"
#include "ladder/lint/lint.hpp"
#include "ladder/source/text.hpp"

#include <fmt/format.h>

namespace rungtime::tools::api {
namespace {

constexpr std::size_t most_undo_steps = 200;
constexpr std::size_t most_undo_bytes = std::size_t{128} << 20U;

void write_project(const std::string& name, std::string_view bytes) {
    try {
        if (!io::platform::is_writable(name)) {
            throw std::runtime_error("it is read-only");
        }
        io::platform::replace_file(io::platform::follow_links(name), {bytes});
    } catch (const std::runtime_error& error) {
        throw std::runtime_error(fmt::format("cannot save {}: {}", name, error.what()));
    }
}

} // namespace

Draft::Draft(Source source, std::shared_ptr<const ladder::Executable> running)
    : source_(std::move(source)), running_(std::move(running)), applied_(source_.bytes),
      saved_(source_.files ? source_.files->at(source_.setup.project) : source_.bytes) {}

const ladder::Compiled& Draft::compiled() {
    if (!compiled_) {
        compiled_ = compile(bytes());
    }
    return *compiled_;
}

ladder::Compiled Draft::compile(std::string bytes) const {
    ladder::Diagnostics diagnostics;
    ladder::model::Project project =
        ladder::l5x::read(std::move(bytes), source_.setup.project, diagnostics);
    ladder::Compiled result = ladder::compile(std::move(project), std::move(diagnostics),
                                              {source_.setup.skip_unsupported, running_.get()});
    if (!result.executable) {
        throw std::runtime_error(result.diagnostics.all().at(0).message);
    }
    if (result.diagnostics.count(ladder::Severity::error) == 0) {
        ladder::lint(*result.executable, result.diagnostics);
    }
    return result;
}

void Draft::replace_bytes(std::string bytes) {
    compiled_ = compile(bytes);
    source_.bytes = std::move(bytes);
    ++revision_;
}

void Draft::change(std::string bytes) {
    if (bytes == source_.bytes) {
        return;
    }
    std::string before = source_.bytes;
    replace_bytes(std::move(bytes));
    undo_.push_back(std::move(before));
    redo_.clear();
    while (undo_.size() >
           std::clamp<std::size_t>(most_undo_bytes / source_.bytes.size(), 1, most_undo_steps)) {
        undo_.pop_front();
    }
}

// Takes the last version from one of the undo and redo stacks, and puts the present one on the
// other.
void Draft::restore_from(std::deque<std::string>& from, std::deque<std::string>& to) {
    if (!from.empty()) {
        to.push_back(source_.bytes);
        replace_bytes(from.back());
        from.pop_back();
    }
}

// A project in memory has no file, so what was last saved stands for it.
std::string Draft::on_disk() const {
    return source_.files ? saved_
                         : ladder::read_file(source_.setup.project, ladder::limits::file_bytes);
}

void Draft::revert() {
    displaced_ = false;
    const std::string now = on_disk();
    change(now);
    saved_ = now;
    ++revision_;
}

void Draft::require_runnable() {
    for (const ladder::Diagnostic& each : compiled().diagnostics.all()) {
        if (each.severity == ladder::Severity::error ||
            (each.severity == ladder::Severity::unsupported && !source_.setup.skip_unsupported)) {
            throw std::runtime_error(fmt::format(
                "the project has an error{}: {}",
                each.rung ? fmt::format(" in {}, rung {}", each.routine, *each.rung) : "",
                each.message));
        }
    }
}

// A draft with an error is not saved. rungtime would refuse to start with that file, so the page
// could not be used to mend it.
void Draft::save() {
    const std::string& name = source_.setup.project;
    if (source_.built_in) {
        throw std::runtime_error(
            "the demo has no file of its own; use Download to keep your version");
    }
    require_runnable();
    if (on_disk() != saved_) {
        throw std::runtime_error(fmt::format("{} has changed on disk, so it was not saved. "
                                             "Download keeps your version; Revert takes the file's",
                                             name));
    }
    if (is_saved()) {
        return;
    }
    if (!source_.files) {
        write_project(name, bytes());
    }
    saved_ = bytes();
    ++revision_;
}

void Draft::note_applied() {
    running_ = compiled().executable;
    applied_ = bytes();
    displaced_ = false;
    ++revision_;
}

void Draft::follow_reload(const std::shared_ptr<const ladder::Executable>& running) {
    if (std::exchange(running_, running) == running) {
        return;
    }
    ++revision_;
    displaced_ = displaced_ || applied_ != saved_;
    applied_.clear();
    try {
        applied_ = on_disk();
        if (is_saved()) {
            revert();
        }
    } catch (const std::runtime_error&) { // NOLINT(bugprone-empty-catch)
        // The file has changed again and cannot be used. The next reload brings the draft up to
        // date.
    }
}

} // namespace rungtime::tools::api
