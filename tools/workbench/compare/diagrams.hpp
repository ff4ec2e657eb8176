// Names the elements of a function block diagram or a sequential function chart. The file knows
// them by numbers, which change whenever one is added or moved.
#pragma once

#include "ladder/l5x/xml_tree.hpp"

namespace rungtime::tools::compare {

// A name for each child of a <Sheet> or an <SFCContent>, such as "Block ADD ADD_01", or
// "Wire from IRef Level to Block ADD ADD_01.SourceA". No two blocks get the same name.
std::vector<std::string> name_diagram_elements(const ladder::l5x::XmlNode& diagram);

} // namespace rungtime::tools::compare
