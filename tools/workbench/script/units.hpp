// What the lines `only` and `stub` do to a project. Both throw ladder::SourceError, with a span in
// the line, if the project has nothing of that name.
#pragma once

#include "ladder/model.hpp"
#include "tools/workbench/script/script.hpp"

namespace rungtime::tools {

// Makes the program or routine that the line names all that the continuous task runs, and stops
// every other task. Returns the program.
ladder::model::Program& run_only(const Line& line, ladder::model::Project& project);

// Empties the routine or Add-On Instruction that the line names, and returns the routine that is
// to take the stub's logic. That routine gets `position`. A routine's name is looked for first in
// `home`, the program that holds the script's own logic.
ladder::model::Routine& make_stub(const Line& line, ladder::Position position,
                                  ladder::model::Project& project, ladder::model::Program& home);

} // namespace rungtime::tools
