// Edits, undoes, saves and reverts the draft, and keeps track of which version runs.
#include "tools/workbench/api/draft.hpp"

#include "io/platform/files/files.hpp"
#include "ladder/l5x/reader.hpp"
#include "ladder/lint/lint.hpp"
#include "ladder/source/text.hpp"
#include "tools/workbench/api/edits/script_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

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

// The errors in declarations, with those that have been contained.
std::vector<std::string> errors_outside_routines(const ladder::Compiled& compiled) {
    std::vector<std::string> errors;
    for (const ladder::Diagnostic& each : compiled.diagnostics.all()) {
        if (each.severity != ladder::Severity::warning && each.routine.empty()) {
            errors.push_back(each.message + (each.hint.empty() ? "" : "; " + each.hint));
        }
    }
    return errors;
}

// Those of `list` that are not in `others`.
std::vector<std::string> all_but(std::vector<std::string> list,
                                 const std::vector<std::string>& others) {
    std::erase_if(list, [&](const auto& each) { return std::ranges::count(others, each) > 0; });
    return list;
}

} // namespace

Draft::Draft(Source source, std::shared_ptr<const ladder::Executable> running)
    : source_(std::move(source)), running_(std::move(running)), applied_(source_.bytes),
      saved_{source_.files ? source_.files->at(source_.setup.project) : source_.bytes},
      devices_(source_.setup.rig.devices), applied_devices_(devices_) {
    try {
        saved_.scripts = scripts_beside(source_);
    } catch (const std::filesystem::filesystem_error&) { // NOLINT(bugprone-empty-catch)
        // The folder cannot be listed. The project still opens, and Run tests gives the cause.
    }
    source_.scripts = source_.scripts.value_or(saved_.scripts);
    first_scripted_devices_ = devices_in(machine_lines(scripts_for(source_)));
}

// The command line may have given other devices than the scripts have.
void Draft::update_devices() {
    const std::vector<std::string>& first = source_.setup.rig.devices;
    const std::vector<std::string> scripted = devices_in(machine_lines(scripts_for(source_)));
    devices_ = all_but(first, first_scripted_devices_);
    std::ranges::copy(all_but(all_but(scripted, all_but(first_scripted_devices_, first)), devices_),
                      std::back_inserter(devices_));
    if (scripted == first_scripted_devices_) {
        devices_ = first;
    }
}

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

void Draft::replace(Version version, bool verify) {
    if (version.bytes != bytes()) {
        ladder::Compiled next = compile(version.bytes);
        const auto before =
            verify ? errors_outside_routines(compiled()) : std::vector<std::string>{};
        const auto after = errors_outside_routines(next);
        if (verify && after.size() > before.size()) {
            const std::vector<std::string> added = all_but(after, before);
            throw std::runtime_error(added.empty() ? after.back() : added.front());
        }
        compiled_ = std::move(next);
        source_.bytes = std::move(version.bytes);
    }
    if (version.scripts != scripts()) {
        source_.scripts = std::move(version.scripts);
        update_devices();
    }
    ++revision_;
}

void Draft::change(Version version, bool verify) {
    Version before = this->version();
    if (version == before) {
        return;
    }
    replace(std::move(version), verify);
    undo_.push_back(std::move(before));
    redo_.clear();
    std::size_t size = bytes().size();
    std::ranges::for_each(scripts(), [&](const auto& each) { size += each.second.size(); });
    while (undo_.size() > std::clamp<std::size_t>(most_undo_bytes / size, 1, most_undo_steps)) {
        undo_.pop_front();
    }
}

// Takes the last version from one of the undo and redo stacks, and puts the present one on the
// other.
void Draft::restore_from(std::deque<Version>& from, std::deque<Version>& to) {
    if (!from.empty()) {
        to.push_back(version());
        replace(from.back());
        from.pop_back();
    }
}

// The history takes the changes too, so that Undo never brings back what was replaced on disk.
void Draft::follow_scripts() {
    if (source_.files) {
        return;
    }
    for (const auto& [name, now] : changes_between(saved_.scripts, scripts_beside(source_))) {
        const std::string before = bytes_in(saved_.scripts, name);
        if (bytes_in(scripts(), name) != before) {
            continue;
        }
        std::vector<Files*> all = {&saved_.scripts, &*source_.scripts};
        for (std::deque<Version>* history : {&undo_, &redo_}) {
            std::ranges::for_each(*history, [&](Version& each) { all.push_back(&each.scripts); });
        }
        for (Files* each : all) {
            *each = with_changes(std::move(*each), {{name, now}});
        }
        update_devices();
    }
}

// A project in memory has no file, so what was last saved stands for it.
std::string Draft::on_disk() const {
    return source_.files ? saved_.bytes
                         : ladder::read_file(source_.setup.project, ladder::limits::file_bytes);
}

void Draft::revert() {
    displaced_ = false;
    const Version now = source_.files ? saved_ : Version{on_disk(), scripts_beside(source_)};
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
    if (on_disk() != saved_.bytes) {
        throw std::runtime_error(fmt::format("{} has changed on disk, so it was not saved. "
                                             "Download keeps your version; Revert takes the file's",
                                             name));
    }
    if (is_saved()) {
        return;
    }
    if (source_.files) {
        saved_ = version();
        ++revision_;
        return;
    }
    // Every file is checked before the first is written. If one fails, those before it are saved.
    const Files changes = changes_between(saved_.scripts, scripts());
    for (const auto& [script, now] : changes) {
        require_unchanged_on_disk(source_, script, bytes_in(saved_.scripts, script));
    }
    ++revision_;
    if (bytes() != saved_.bytes) {
        write_project(name, bytes());
        saved_.bytes = bytes();
    }
    for (const auto& [script, now] : changes) {
        write_script(source_, script, now);
        saved_.scripts = with_changes(std::move(saved_.scripts), {{script, now}});
    }
}

void Draft::note_applied() {
    running_ = compiled().executable;
    applied_ = bytes();
    applied_devices_ = devices_;
    displaced_ = false;
    ++revision_;
}

void Draft::follow_reload(const std::shared_ptr<const ladder::Executable>& running) {
    if (std::exchange(running_, running) == running) {
        return;
    }
    ++revision_;
    displaced_ = displaced_ || applied_ != saved_.bytes;
    applied_.clear();
    try {
        applied_ = on_disk();
        if (bytes() == saved_.bytes) {
            change({applied_, scripts()});
            saved_.bytes = applied_;
            displaced_ = false;
        }
    } catch (const std::runtime_error&) { // NOLINT(bugprone-empty-catch)
        // The file has changed again and cannot be used. The next reload brings the draft up to
        // date.
    }
}

} // namespace rungtime::tools::api
