// Renames a tag, routine, program, task or data type throughout an L5X file, and keeps all its
// other bytes. Strings, comments and descriptions stay as they are.
#pragma once

#include "ladder/l5x/editing/renamer.hpp"

namespace rungtime::ladder::l5x {

// Changes the declaration and every use: in rungs, Structured Text, diagrams and charts, and in
// aliases, messages, alarms, triggers, connections, trends and watch lists. Of members it changes
// only the uses; see type_editor.hpp. Protected logic cannot be read, and so is not changed.
//
// `renamer` must be made from these bytes, and the new name must be free. Throws EditError.
std::string rename_in_file(std::string_view bytes, const Renamer& renamer);

} // namespace rungtime::ladder::l5x
