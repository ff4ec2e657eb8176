// The project as the page is editing it, beside the version that runs and the one on disk.
#pragma once

#include "tools/workbench/api/source.hpp"

#include <deque>

namespace rungtime::tools::api {

// What the page edits: the L5X file, and the scripts that hold its tests and its devices.
struct Version {
    std::string bytes;
    Files scripts;

    bool operator==(const Version&) const = default;
};

// The project with the page's edits, and their undo history. One thread at a time may use it.
class Draft {
  public:
    // `running` is `source` as the controller is running it.
    Draft(Source source, std::shared_ptr<const ladder::Executable> running);

    [[nodiscard]] const Source& source() const { return source_; }
    [[nodiscard]] const std::string& bytes() const { return source_.bytes; }
    [[nodiscard]] const std::string& saved_bytes() const { return saved_.bytes; }
    [[nodiscard]] const Files& scripts() const { return *source_.scripts; }
    [[nodiscard]] const Files& saved_scripts() const { return saved_.scripts; }
    [[nodiscard]] Version version() const { return {bytes(), scripts()}; }
    // The devices that it is to run with: those that the run began with, after the changes that its
    // scripts' devices have had since.
    [[nodiscard]] const std::vector<std::string>& devices() const { return devices_; }
    // The draft, compiled on first use. It may have errors, but it has an executable.
    [[nodiscard]] const ladder::Compiled& compiled();
    // Compiles and lints other bytes with the draft's options. Throws std::runtime_error if they
    // give no executable at all.
    [[nodiscard]] ladder::Compiled compile(std::string bytes) const;

    // Increases whenever the bytes, or any of the answers below, may have changed.
    [[nodiscard]] std::uint64_t revision() const { return revision_; }
    [[nodiscard]] bool is_applied() const { return bytes() == applied_ && !has_new_devices(); }
    [[nodiscard]] bool has_new_devices() const { return devices_ != applied_devices_; }
    [[nodiscard]] bool is_saved() const {
        return bytes() == saved_.bytes && scripts() == saved_.scripts;
    }
    // Whether a reload from disk has replaced edits that were running but not saved.
    [[nodiscard]] bool is_displaced() const { return displaced_ && !is_applied(); }
    [[nodiscard]] bool can_undo() const { return !undo_.empty(); }
    [[nodiscard]] bool can_redo() const { return !redo_.empty(); }

    // These throw std::runtime_error to refuse, and then leave the draft as it was.

    // Replaces the draft, as one step that can be undone. With `verify`, it refuses a version that
    // has more errors outside its routines.
    void change(Version version, bool verify = false);
    void undo() { restore_from(undo_, redo_); }
    void redo() { restore_from(redo_, undo_); }
    void revert();           // Reads the files again, as one step that can be undone.
    void save();             // Refuses if the draft has an error, or a file has changed on disk.
    void require_runnable(); // Refuses if the draft has an error.

    // Takes the changes that scripts have had on disk, apart from scripts with unsaved edits.
    // Throws std::filesystem::filesystem_error if the folder cannot be listed.
    void follow_scripts();
    // Call this once the controller has taken the draft.
    void note_applied();
    // Call this with the version that is running. If it has changed, as by --reload, the draft
    // reads the file again, unless it has unsaved edits.
    void follow_reload(const std::shared_ptr<const ladder::Executable>& running);

  private:
    void restore_from(std::deque<Version>& from, std::deque<Version>& to);
    void replace(Version version, bool verify = false);
    void update_devices();
    [[nodiscard]] std::string on_disk() const;

    Source source_;
    std::optional<ladder::Compiled> compiled_;
    std::shared_ptr<const ladder::Executable> running_;
    std::string applied_; // The bytes that are running.
    Version saved_;       // The files, when they were last read or written.
    std::vector<std::string> first_scripted_devices_; // Those of the scripts, as the run began.
    std::vector<std::string> devices_;
    std::vector<std::string> applied_devices_;
    std::deque<Version> undo_;
    std::deque<Version> redo_;
    std::uint64_t revision_ = 1;
    bool displaced_ = false;
};

} // namespace rungtime::tools::api
