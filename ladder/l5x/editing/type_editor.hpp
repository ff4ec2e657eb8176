// Adds, changes and deletes user-defined types in an L5X file's own bytes, as editor.hpp does for
// rungs and tags. Each function gives the changed file, or throws EditError.
#pragma once

#include "ladder/l5x/editing/editor.hpp"
#include "ladder/model.hpp"

namespace rungtime::ladder::l5x {

// A member as a user sees it: a single bit is a BOOL, and hidden members are not listed.
struct MemberEntry {
    std::string name;
    std::string type;
    std::string dimension; // Empty unless it is an array.
    std::string description;
    std::string was; // Its name before the change. Empty for a new member.
};

// The type's members, each with its own name as `was`.
std::vector<MemberEntry> member_entries(const model::DataType& type);

// A new type has no members.
std::string add_type(std::string_view bytes, std::string_view name);
std::string describe_type(std::string_view bytes, std::string_view name,
                          const std::string& description);
// Makes these the type's members, and brings the saved values of its tags into line. BOOLs are
// packed into hidden members, as Studio 5000 does it. Rename the members' uses first.
std::string change_members(std::string_view bytes, std::string_view name,
                           const std::vector<MemberEntry>& members);
// Refuses a type that is in use.
std::string delete_type(std::string_view bytes, std::string_view name);

} // namespace rungtime::ladder::l5x
