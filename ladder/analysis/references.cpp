// Goes from a reference to its bits, and from an address back to a name.
#include "ladder/analysis/references.hpp"

#include "ladder/lowering/binder.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::ladder {
namespace {

// "[1,2]" for the element of the array at that position in memory order.
std::string subscripts_of(const Shape& array, std::uint32_t position) {
    std::string text = "]";
    for (std::size_t i = array.rank(); i-- > 0; position /= array.dimensions[i]) {
        text = fmt::format("{}{}{}", i == 0 ? "[" : ",", position % array.dimensions[i], text);
    }
    return text;
}

} // namespace

ResolvedReference resolve_reference(const Executable& executable, const Scope& scope,
                                    const Expression& reference, ReferenceOptions options) {
    Code code;
    Emitter emitter(code);
    Binder binder(emitter, executable.symbols, scope);
    binder.is_logic = true;
    binder.suggests = options.suggests;
    binder.sees_all_programs = options.is_from_script;
    const Place place = binder.place(reference);
    FootprintFinder finder(executable.symbols, code);
    for (const Op& op : code.ops) {
        finder.follow(op);
    }
    const Operand operand = place.operand();
    const Footprint rest = finder.rest_of_array(operand);
    return {place.tag, place.shape.is_array() ? rest : finder.element(operand), rest, operand.bits};
}

std::string name_at(const Symbols& symbols, Address address, const Type& type) {
    const Tag* tag = symbols.tag_at(address);
    if (tag == nullptr) {
        return {};
    }
    std::string name = tag->full_name();
    Shape shape = tag->shape;
    for (Address offset = address - tag->address;;) {
        if (shape.is_array() && shape.type->bits != 0) {
            name += subscripts_of(shape, offset / shape.type->bits);
            offset %= shape.type->bits;
        }
        if (shape.type == &type && offset == 0) {
            return name;
        }
        const auto member = std::ranges::find_if(shape.type->members, [&](const Member& each) {
            return offset >= each.offset && offset - each.offset < each.shape.bits();
        });
        if (member == shape.type->members.end()) {
            return {};
        }
        name += "." + member->name;
        offset -= member->offset;
        shape = member->shape;
    }
}

} // namespace rungtime::ladder
