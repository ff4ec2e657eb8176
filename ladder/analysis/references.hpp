// Translates between the names of tags and their bits, outside the compiler.
#pragma once

#include "ladder/analysis/footprint.hpp"
#include "ladder/bytecode/executable.hpp"
#include "ladder/syntax/expression.hpp"

namespace rungtime::ladder {

// A reference to a tag or a part of one, resolved.
struct ResolvedReference {
    const Tag* tag = nullptr; // With aliases followed.
    Footprint bits;
    Footprint rest_of_array;
    std::uint32_t element_bits = 0;
};

struct ReferenceOptions {
    bool suggests = false;       // An error looks for a name that was meant, which is slow.
    bool is_from_script = false; // A script's own logic can name the tags of every program.
};

// Resolves it as the compiler would in `scope`. Throws SourceError.
ResolvedReference resolve_reference(const Executable& executable, const Scope& scope,
                                    const Expression& reference, ReferenceOptions options = {});

// The full name of the thing of that type which starts at `address`, such as
// "Program:Main.Valves[2].Timer". Empty if there is none.
std::string name_at(const Symbols& symbols, Address address, const Type& type);

} // namespace rungtime::ladder
