// The cross reference of a name: a tag or a part of one, a routine, or an instruction.
#pragma once

#include "ladder/analysis/cross_reference.hpp"
#include "tools/workbench/search/logic_place.hpp"

#include <string>
#include <vector>

namespace rungtime::tools {

struct FoundUse {
    enum class Access : std::uint8_t { write, read_write, call, read };
    LogicPlace place;
    std::string instruction;    // Its name, such as "XIC", ":=" or "IF".
    std::string operand;        // As it is written there.
    std::string source;         // The whole instruction, on one line.
    std::size_t operand_at = 0; // Its offset in `source`, unless that was cut before it.
    Access access = Access::read;
    bool is_possible = false; // It depends on values at run time, or the instruction is unknown.
    bool by_message = false;  // The operand is a MESSAGE, whose settings name the tag.
    bool runs = true;         // False in logic that is left out of a run.

    [[nodiscard]] bool writes() const { return access <= Access::read_write; }
};

// One thing that the name means.
struct FoundThing {
    std::string name; // In full.
    std::string kind; // Such as "tag" or "routine".
    std::string description;
    std::string alias_for;
    std::vector<FoundUse> uses;     // Certain writers, possible ones, and then the rest.
    std::vector<std::string> notes; // Sentences that say where there may be more uses.
};

struct FoundUses {
    std::vector<FoundThing> things;
    std::string problem; // Why there is no use, if there is none.
};

// Where a name was written. With neither, it is looked for everywhere.
struct NameContext {
    const ladder::Scope* scope = nullptr;
    std::string instance; // The full name of one instance, if the scope is an Add-On Instruction.
};

// A name that means nothing is no error: the answer's `problem` says so.
FoundUses find_uses(const ladder::CrossReference& index, std::string_view name,
                    const NameContext& context = {});

} // namespace rungtime::tools
