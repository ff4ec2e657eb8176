// Checks new names, and renames a thing in the project's file and in its scripts together.
#pragma once

#include "ladder/l5x/editing/renamer.hpp"
#include "tools/workbench/api/edits/editing.hpp"

namespace rungtime::tools::api {

// Throws std::runtime_error unless Studio 5000 allows the name. `kind` is a word such as "task".
void check_logix_name(std::string_view kind, std::string_view name);

// Throws std::runtime_error if another of `parts` has the name. `present` is the name of the part
// that is to get it, or empty for a new one.
template <typename Part>
void check_name_is_free(const std::vector<Part>& parts, std::string_view kind,
                        const std::string& name, std::string_view present = {}) {
    if (!ladder::same_name(name, present) && ladder::find_named(parts, name) != nullptr) {
        throw std::runtime_error("there is a " + std::string(kind) + " named " + name + " already");
    }
}

// Changes every use. Throws std::runtime_error if a name would come to mean another tag.
void rename(Editing& editing, const ladder::l5x::Renaming& renaming);

} // namespace rungtime::tools::api
