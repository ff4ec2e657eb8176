// Writes one changed value into a tag's Data element, and keeps the rest of that element.
#pragma once

#include "ladder/l5x/editing/xml_patch.hpp"
#include "ladder/types/type.hpp"

namespace rungtime::ladder::l5x {

// A tag's whole value, from address 0, and the bits of it that have changed.
struct ChangedValue {
    const std::uint8_t* memory = nullptr;
    Shape shape;
    Address changed = 0;
    std::uint64_t bits = 0;
};

// Takes raw, L5K, String, Decorated and Alarm data. Returns false, and changes nothing, if the
// element has no place for those bits.
bool patch_data(XmlPatch& file, XmlPatch::Node data, const ChangedValue& value);

} // namespace rungtime::ladder::l5x
