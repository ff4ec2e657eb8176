// Changes the values that an L5X file has saved for its tags, and keeps its other bytes.
#pragma once

#include "ladder/l5x/editing/editor.hpp"
#include "ladder/types/symbols.hpp"

namespace rungtime::ladder::l5x {

// Sets one number or string within a tag, in each format in which the tag has data. It has the
// shape `part`, and starts `offset` bits into the tag. `value` is written as in logic. Throws
// EditError.
std::string set_saved_value(std::string_view bytes, const Tag& tag, Address offset,
                            const Shape& part, std::string_view value);

// Writes the data anew for each tag that holds the type `type`, whose members differ between the
// files `before` and `after`. A member keeps its value if its new type can hold it. `old_names` has
// the old name of each member that is not new, by its new name. Throws EditError.
std::string carry_saved_values(std::string_view before, std::string_view after,
                               std::string_view type, const NameMap<std::string>& old_names);

// The same for a type whose layout has not changed: only the members' names in Decorated data do.
std::string rename_saved_members(std::string_view bytes, std::string_view type,
                                 const NameMap<std::string>& old_names);

} // namespace rungtime::ladder::l5x
