// A copy of the draft in which an edit is made. The draft itself changes only once all has gone
// well.
#pragma once

#include "ladder/source/name.hpp"
#include "tools/workbench/api/draft.hpp"
#include "tools/workbench/api/request.hpp"

namespace rungtime::tools::api {

class Editing {
  public:
    explicit Editing(Draft& draft) : draft_(draft), source_(draft.source()) {}

    [[nodiscard]] Draft& draft() const { return draft_; }
    [[nodiscard]] const Source& source() const { return source_; } // With the edits so far.
    [[nodiscard]] const std::string& bytes() const { return source_.bytes; }
    [[nodiscard]] Files& scripts() { return *source_.scripts; }
    [[nodiscard]] Version version() const { return {bytes(), *source_.scripts}; }

    void set_bytes(std::string bytes);
    // The bytes as read, and as compiled. Each is valid until the next `set_bytes`.
    [[nodiscard]] const ladder::model::Project& project();
    [[nodiscard]] const ladder::Executable& executable();

    std::vector<std::string> notes; // What the user should know about the edit, in whole sentences.
    bool wants_verifying = false;   // See Draft::change.

  private:
    Draft& draft_;
    Source source_;
    bool is_changed_ = false;
    std::optional<ladder::model::Project> project_;
    std::shared_ptr<const ladder::Executable> executable_;
};

// The request's member with that key, if it has one.
template <typename T = std::string> std::optional<T> given(const Json& request, const char* key) {
    return request.contains(key) ? std::optional(request.at(key).get<T>()) : std::nullopt;
}

// The part of a project with that name, in any letter case. Throws std::runtime_error if there is
// none. `kind` is a word such as "task".
template <typename Part>
const Part& named(const std::vector<Part>& parts, std::string_view kind, std::string_view name) {
    const Part* found = ladder::find_named(parts, name);
    if (found == nullptr) {
        throw std::runtime_error("there is no " + std::string(kind) + " " + std::string(name));
    }
    return *found;
}

// The tags of a program, or the controller's if `program` is empty. Throws std::runtime_error.
const std::vector<ladder::model::Tag>& tags_of(const ladder::model::Project& project,
                                               std::string_view program);

} // namespace rungtime::tools::api
