// Lists the instances of an Add-On Instruction, and names an operand so that it means the same tag
// from outside its program or instance.
#pragma once

#include "ladder/bytecode/executable.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace rungtime::ladder {

// A tag that logic calls an Add-On Instruction with.
struct Instance {
    std::string tag; // Its full name, such as "Program:Line.Valve.Inner".
    // The full name of what each InOut parameter stands for. One is missing if calls disagree.
    NameMap<std::string> references;
    std::size_t calls = 1; // How many calls name it.
};

constexpr std::size_t most_listed_instances = 1000;

// In the order of their first calls, and at most `most_listed_instances`. A call inside another
// Add-On Instruction gives one for each instance of that.
std::vector<Instance> instances_of(const Executable& executable, const Scope& add_on);

// The operand or expression with each tag under its full name, such as "Program:Line.Level[N]". In
// an Add-On Instruction, the tags are those of `instance`. Empty if the text does not parse, or a
// name in it stands for nothing that is known.
std::string with_full_names(const Scope& scope, const Instance* instance, std::string_view operand);

} // namespace rungtime::ladder
