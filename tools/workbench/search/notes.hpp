// Says where a cross reference may have missed a use. Each note is one sentence.
#pragma once

#include "ladder/analysis/references.hpp"

#include <string>
#include <vector>

namespace rungtime::tools {

// `named` is the tag that was asked for, which may be an alias for the one that it resolves to.
std::vector<std::string> notes_on_tag(const ladder::Executable& executable,
                                      const ladder::Tag& named,
                                      const ladder::ResolvedReference& resolved);
std::vector<std::string> notes_on_routine(const ladder::Executable& executable,
                                          const ladder::RoutineInfo& routine);
// For an Add-On Instruction or a built-in one, and for a search of text.
std::vector<std::string> notes_on_all_logic(const ladder::Executable& executable);

// For a search that stopped at one of its limits.
std::string incomplete_note();

// Whether the file is a partial export, which may lack logic that names the scope's tags.
bool is_cut_short(const ladder::Executable& executable, const ladder::Scope& scope);

// The routines whose logic cannot be read, and which can name the tag.
std::vector<std::uint32_t> unreadable_users(const ladder::Executable& executable,
                                            const ladder::Tag& tag);

// "Main/Mix (a function block diagram), Main/Run (protected source) and 3 more"
std::string list_unreadable(const ladder::Executable& executable,
                            const std::vector<std::uint32_t>& routines);

} // namespace rungtime::tools
