// Works out what became of each rung or statement of a routine.
#pragma once

#include "tools/workbench/compare/items.hpp"

namespace rungtime::tools::compare {

// Appends a change for each item that was added, removed, moved or changed, in the routine's order.
void compare_items(Subject subject, const std::vector<Item>& before, const std::vector<Item>& after,
                   std::vector<Change>& changes);

// Turns a rung that was removed from one routine, and added to another, into one that moved.
void join_moves_between_routines(std::vector<Change>& changes);

} // namespace rungtime::tools::compare
