// The project as the page is editing it, beside the version that runs and the one on disk.
#pragma once

#include "tools/workbench/api/source.hpp"

#include <deque>

namespace rungtime::tools::api {

// The L5X bytes with the page's edits, and their undo history. One thread at a time may use it.
class Draft {
  public:
    // `running` is `source` as the controller is running it.
    Draft(Source source, std::shared_ptr<const ladder::Executable> running);

    [[nodiscard]] const Source& source() const { return source_; }
    [[nodiscard]] const std::string& bytes() const { return source_.bytes; }
    [[nodiscard]] const std::string& saved_bytes() const { return saved_; }
    // The draft, compiled on first use. It may have errors, but it has an executable.
    [[nodiscard]] const ladder::Compiled& compiled();
    // Compiles and lints other bytes with the draft's options. Throws std::runtime_error if they
    // give no executable at all.
    [[nodiscard]] ladder::Compiled compile(std::string bytes) const;

    // Increases whenever the bytes, or any of the answers below, may have changed.
    [[nodiscard]] std::uint64_t revision() const { return revision_; }
    [[nodiscard]] bool is_applied() const { return bytes() == applied_; } // It is what runs.
    [[nodiscard]] bool is_saved() const { return bytes() == saved_; }
    // Whether a reload from disk has replaced edits that were running but not saved.
    [[nodiscard]] bool is_displaced() const { return displaced_ && !is_applied(); }
    [[nodiscard]] bool can_undo() const { return !undo_.empty(); }
    [[nodiscard]] bool can_redo() const { return !redo_.empty(); }

    // These throw std::runtime_error to refuse, and then leave the bytes as they were.
    void change(std::string bytes); // Replaces the bytes, as one step that can be undone.
    void undo() { restore_from(undo_, redo_); }
    void redo() { restore_from(redo_, undo_); }
    void revert();           // Reads the file again, as one step that can be undone.
    void save();             // Refuses if the draft has an error, or the file has changed on disk.
    void require_runnable(); // Refuses if the draft has an error.

    // Call this once the controller has taken the draft.
    void note_applied();
    // Call this with the version that is running. If it has changed, as by --reload, the draft
    // reads the file again, unless it has unsaved edits.
    void follow_reload(const std::shared_ptr<const ladder::Executable>& running);

  private:
    void restore_from(std::deque<std::string>& from, std::deque<std::string>& to);
    void replace_bytes(std::string bytes);
    [[nodiscard]] std::string on_disk() const;

    Source source_;
    std::optional<ladder::Compiled> compiled_;
    std::shared_ptr<const ladder::Executable> running_;
    std::string applied_; // The bytes that are running.
    std::string saved_;   // The file's bytes, when it was last read or written.
    std::deque<std::string> undo_;
    std::deque<std::string> redo_;
    std::uint64_t revision_ = 1;
    bool displaced_ = false;
};

} // namespace rungtime::tools::api
