// Compares the values of two versions of a tag, in whichever forms their files give them.
#pragma once

#include "tools/workbench/compare/change.hpp"
#include "tools/workbench/compare/version.hpp"

namespace rungtime::tools::compare {

struct TagVersion {
    const Version& version;
    const ladder::Tag&
        tag; // It must hold a value: no alias, and no InOut parameter of an instruction.
};

// Appends a detail for each preset that differs, or with `all` for each number and string. Only the
// members and elements that both versions have are compared.
void compare_tag_values(TagVersion before, TagVersion after, bool all,
                        std::vector<Detail>& details);

} // namespace rungtime::tools::compare
