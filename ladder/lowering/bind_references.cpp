// The half of Binder that resolves a reference such as Tank[i].Level: scopes, aliases, members,
// subscripts and bits.
#include "ladder/lowering/binder.hpp"
#include "ladder/types/predefined.hpp"
#include "ladder/types/structures/string.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace rungtime::ladder {
namespace {

bool is_module_tag(std::string_view name) {
    return name.find(':') != std::string_view::npos && name.find("::") == std::string_view::npos &&
           !name_starts_with(name, "S:") && !name_starts_with(name, "Program:");
}

SourceError left_out(const Tag& tag, Span span) {
    return {span, DiagnosticCode::left_out, fmt::format("the tag '{}' has a mistake", tag.name)};
}

// Stands in for a place that will exist once its tag has been inferred.
Place placeholder(const Shape& wanted) {
    const Shape shape = wanted.type == nullptr ? Shape{&atomic_type(Scalar::dint)} : wanted;
    return {.shape = shape, .array = shape, .end = static_cast<Address>(shape.bits())};
}

// Gives the place a new shape at its present address.
void set_shape(Place& place, const Shape& shape) {
    place.shape = shape;
    place.array = shape.is_array() ? shape : Shape{};
    place.end = place.address + static_cast<Address>(shape.count() * shape.type->bits);
}

} // namespace

std::string with_article(const std::string& noun) {
    const bool vowel = !noun.empty() &&
                       std::string_view("AEIO").find(upper(noun.front())) != std::string_view::npos;
    return (vowel ? "an " : "a ") + noun;
}

Operand Place::operand() const {
    return {.address = address,
            .end = end,
            .bits = shape.type->bits,
            .base = base,
            .type = shape.type->scalar};
}

Operand Place::text() const {
    Operand result = operand();
    result.end = address + string_data_offset + (shape.type->capacity * 8);
    return result;
}

// Looks in `scope`, and then among the controller's tags. An alias passes itself as `except`, since
// it may stand for a controller tag of its own name.
const Tag* Binder::find(const Expression& reference, const Scope& scope, const Tag* except) const {
    if (!reference.program.empty()) {
        const Scope* program = symbols_.find_program(reference.program);
        return program == nullptr ? nullptr : program->find(reference.name);
    }
    if (const Tag* tag = scope.find(reference.name); tag != nullptr && tag != except) {
        return tag;
    }
    const bool is_stub = is_logic && sees_all_programs;
    if (scope.kind == Scope::Kind::add_on && !is_stub && !name_starts_with(reference.name, "S:")) {
        return nullptr;
    }
    return symbols_.controller.find(reference.name);
}

// Studio 5000 can leave a tag out of a partial export when a module has the same name.
bool Binder::may_be_inferred(std::string_view name) const {
    return is_module_tag(name) ||
           (may_lack_tags && scope_.kind != Scope::Kind::add_on && symbols_.modules.contains(name));
}

const Tag* Binder::find_in_programs(const Expression& reference) const {
    std::vector<std::string> names;
    const Tag* found = nullptr;
    for (const Scope& program : symbols_.programs) {
        if (const Tag* tag = program.find(reference.name)) {
            names.push_back(tag->full_name());
            found = tag;
        }
    }
    if (names.size() > 1) {
        throw SourceError(reference.span, DiagnosticCode::ambiguous_tag,
                          fmt::format("several programs have a tag named '{}'", reference.name),
                          fmt::format("write {}", fmt::join(names, " or ")));
    }
    return found;
}

Binder::Path Binder::follow_aliases(const Expression& reference) const {
    Path path{.tag = find(reference, scope_, nullptr), .name = reference.name};
    if (path.tag == nullptr && sees_all_programs && reference.program.empty()) {
        path.tag = find_in_programs(reference);
    }
    for (const Selector& selector : reference.selectors) {
        path.steps.push_back(&selector);
    }
    while (path.tag != nullptr && !path.tag->alias_for.empty()) {
        const Tag& alias = *path.tag;
        const auto broken = [&](std::string_view why) {
            return SourceError(
                reference.span, DiagnosticCode::alias,
                fmt::format("'{}' is an alias for '{}', {}", alias.name, alias.alias_for, why));
        };
        if (path.aliases.size() == limits::nesting) {
            throw broken("which leads round in a circle");
        }
        try {
            path.aliases.push_back(
                parse_expression(alias.alias_for, whole(alias.alias_for), Dialect::ladder));
        } catch (const SourceError&) {
            throw broken("which is not a tag");
        }
        const Expression& target = path.aliases.back();
        if (references_in(target).size() != 1 || target.kind != Expression::Kind::reference) {
            throw broken("which is not a tag with constant subscripts");
        }
        path.shown_as_float = path.shown_as_float || alias.source->shown_as_float;
        path.access = std::max(path.access, alias.access);
        path.name = target.name;
        path.tag = find(target, *alias.scope, &alias);
        if (alias.is_left_out) {
            throw left_out(alias, reference.span);
        }
        if (path.tag == nullptr && !may_be_inferred(target.name)) {
            throw broken("but there is no such tag");
        }
        for (std::size_t i = target.selectors.size(); i-- > 0; ++path.from_aliases) {
            path.steps.insert(path.steps.begin(), &target.selectors[i]);
        }
    }
    return path;
}

SourceError Binder::unknown_tag(const Expression& reference) const {
    const Scope* program = symbols_.find_program(reference.program);
    if (!reference.program.empty() && program == nullptr) {
        Suggestion suggestion(reference.program);
        for (const Scope& each : symbols_.programs) {
            suggestion.consider(each.name);
        }
        return {reference.span, DiagnosticCode::unknown_tag,
                fmt::format("no program named '{}'", reference.program), suggestion.hint()};
    }
    Suggestion suggestion(reference.name);
    const bool is_closed = scope_.kind == Scope::Kind::add_on && !(is_logic && sees_all_programs);
    std::string otherwise =
        is_closed ? "an Add-On Instruction sees only its parameters and local tags" : "";
    const auto consider = [&](const Scope& scope) {
        for (std::size_t i = 0; suggests && i < scope.tags.size(); ++i) {
            suggestion.consider(scope.tags[i].name);
        }
    };
    consider(program == nullptr ? scope_ : *program);
    if (program == nullptr && !is_closed) {
        consider(symbols_.controller);
        for (const Scope& each : symbols_.programs) {
            if (sees_all_programs) {
                consider(each);
            } else if (suggests && each.find(reference.name) != nullptr) {
                otherwise = fmt::format(
                    "the program {} has one; move it to controller scope to share it", each.name);
            }
        }
    }
    Span span = reference.span;
    if (reference.program.empty()) {
        span.end =
            std::min(span.end, span.begin + static_cast<std::uint32_t>(reference.name.size()));
    }
    return {span, DiagnosticCode::unknown_tag, fmt::format("no tag named '{}'", reference.name),
            suggestion.hint(otherwise)};
}

Place Binder::place(const Expression& reference, const Shape& wanted) {
    if (reference.kind != Expression::Kind::reference) {
        throw SourceError(reference.span, DiagnosticCode::type,
                          "a tag is needed here, and this is a value");
    }
    if (outside && reference.name.find("::") != std::string_view::npos) {
        if (const auto found = outside(reference)) {
            return *found;
        }
    }
    Path path = follow_aliases(reference);
    const Shape best = path.shown_as_float && reference.selectors.empty()
                           ? Shape{&atomic_type(Scalar::real)}
                           : wanted;
    // Modules have names of their own, so a tag may be named like one.
    if (wanted.type != nullptr && wanted.type->name == "MODULE" &&
        (path.tag == nullptr || path.tag->shape.type != wanted.type)) {
        const auto module = symbols_.modules.find(path.name);
        path.tag =
            module == symbols_.modules.end() || !path.steps.empty() ? path.tag : module->second;
    }
    if (path.tag == nullptr) {
        if (inference != nullptr && may_be_inferred(path.name)) {
            inference->note_tag(path.name, path.steps, best, position);
            return placeholder(best);
        }
        throw unknown_tag(reference);
    }
    if (path.tag->is_left_out) {
        throw left_out(*path.tag, reference.span);
    }
    Place result = walk(path, reference, best);
    saw_float = saw_float || is_float(result.shape.scalar());
    return result;
}

void Binder::infer_type_from(const Place& inferred, const Expression& reference,
                             const Term& other) {
    if (inferred.tag != nullptr ||
        (other.kind == Term::Kind::place && other.place.tag == nullptr)) {
        return;
    }
    if (other.is_scalar()) {
        place(reference,
              {&atomic_type(other.type == Scalar::boolean ? Scalar::boolean : Scalar::dint)});
    } else {
        place(reference, other.kind == Term::Kind::place
                             ? other.place.shape
                             : Shape{find_predefined(structures::String::type_name)});
    }
}

Place Binder::walk(const Path& path, const Expression& reference, const Shape& wanted) {
    const Tag& tag = *path.tag;
    Place result{.tag = &tag,
                 .base = tag.base,
                 .address = tag.address,
                 .access = std::max(path.access, tag.access)};
    set_shape(result, tag.shape);
    if (tag.is_reference && tag.shape.rank() == 1) {
        result.end = Operand::pointer_end; // The caller's array may have any length.
    }
    if (tag.may_be_absent) { // An absent parameter has no element 0, so using it is fault 4/20.
        Operand target = result.operand();
        target.end = Operand::pointer_end;
        result.base = emitter_.pointer().base;
        emitter_.emit(Opcode::index, {target, emitter_.constant(0), {.base = result.base}});
    }
    for (std::size_t i = 0; i < path.steps.size(); ++i) {
        const Selector& step = *path.steps[i];
        const Type& type = *result.shape.type;
        if (inference != nullptr && step.kind == Selector::Kind::member &&
            type.origin == Type::Origin::inferred && !result.shape.is_array() &&
            !step.name.starts_with('@') && type.find(step.name) == nullptr) {
            inference->note_type(type.name, std::span(path.steps).subspan(i), wanted);
            return placeholder(wanted);
        }
        try {
            if (step.kind == Selector::Kind::member) {
                select_member(result, step);
            } else if (step.kind == Selector::Kind::subscript) {
                select_element(result, step);
            } else {
                select_bit(result, step);
            }
        } catch (SourceError& error) {
            error.span = i < path.from_aliases ? reference.span : error.span;
            throw;
        }
    }
    return result;
}

void Binder::select_member(Place& place, const Selector& selector) {
    if (selector.name.starts_with('@')) {
        throw SourceError(
            selector.span, DiagnosticCode::extended_property,
            fmt::format("the extended property {} cannot be read by logic here", selector.name), {},
            Severity::unsupported);
    }
    const Member* member = place.shape.is_array() ? nullptr : place.shape.type->find(selector.name);
    if (member == nullptr) {
        Suggestion suggestion(selector.name);
        std::vector<std::string_view> names;
        for (const Member& each : place.shape.type->members) {
            if (!each.hidden) {
                suggestion.consider(each.name);
                names.push_back(each.name);
            }
        }
        const std::string listed = names.empty() || names.size() > 12
                                       ? ""
                                       : fmt::format("it has {}", fmt::join(names, ", "));
        throw SourceError(
            selector.span, DiagnosticCode::unknown_member,
            fmt::format("{} has no member '{}'", with_article(place.shape.name()), selector.name),
            place.shape.is_array() ? "choose an element first, as in [0]"
                                   : suggestion.hint(listed));
    }
    place.address += member->offset;
    place.access = std::max(place.access, member->access);
    set_shape(place, member->shape);
}

void Binder::select_element(Place& place, const Selector& selector) {
    const Shape array = place.shape;
    if (selector.indexes.size() != array.rank()) {
        throw SourceError(
            selector.span, DiagnosticCode::subscript,
            array.is_array() ? fmt::format("{} needs {} subscript{}", with_article(array.name()),
                                           array.rank(), array.rank() == 1 ? "" : "s")
                             : fmt::format("{} is not an array", with_article(array.name())),
            is_integer(array.scalar()) ? "a bit is written with a dot, as in .3 or .[i]" : "");
    }
    const bool open = place.end == Operand::pointer_end;
    auto stride = static_cast<std::uint32_t>(array.count() * array.type->bits);
    for (std::size_t i = 0; i < array.rank(); ++i) {
        stride /= array.dimensions[i];
        index(place, selector.indexes[i], stride, open ? 0 : array.dimensions[i], false);
    }
    place.shape = array.element();
}

void Binder::select_bit(Place& place, const Selector& selector) {
    if (!is_integer(place.shape.scalar())) {
        throw SourceError(selector.span, DiagnosticCode::type,
                          fmt::format("only an integer has bits, and this is {}",
                                      with_article(place.shape.name())));
    }
    index(place, selector.indexes.front(), 1, place.shape.type->bits, true);
    set_shape(place, {&atomic_type(Scalar::boolean)});
}

// Applies one subscript, or a bit number if `bit` is set. A constant moves the address, and any
// other emits an `index` operation. `stride` counts bits, and `bound` is 0 if it is not known.
void Binder::index(Place& place, const Expression& subscript, std::uint32_t stride,
                   std::uint32_t bound, bool bit) {
    const Emitter::Level level = emitter_.level();
    const bool had_float = saw_float;
    const Term number = term(subscript, {&atomic_type(Scalar::dint)});
    saw_float = had_float;
    if (!number.is_scalar() || number.type == Scalar::boolean ||
        (number.kind != Term::Kind::operation && is_float(number.type))) {
        throw SourceError(
            subscript.span, DiagnosticCode::type,
            fmt::format("a subscript must be an integer, and this is {}", number.describe()));
    }
    const bool in_range = number.literal.integer >= 0 && number.literal.integer < bound;
    if (number.kind == Term::Kind::literal && bound != 0 && (in_range || !defers_bad_subscripts)) {
        if (!in_range) {
            throw SourceError(subscript.span, DiagnosticCode::subscript_range,
                              fmt::format("{} has no {} {}", with_article(place.shape.name()),
                                          bit ? "bit" : "element", number.literal.integer),
                              fmt::format("they run from 0 to {}", bound - 1));
        }
        place.address += static_cast<Address>(number.literal.integer) * stride;
        return;
    }
    Operand array = place.operand();
    array.bits = stride;
    const Flags otherwise = family->subscripts_set_flags ? Flags::set : Flags::untouched;
    const Operand position_in_array = value(
        number, number.type, family->subscript_overflow_faults ? Flags::subscript : otherwise);
    // A pointer that this reference already took can be used again: it is read before it is set.
    emitter_.release(level);
    const Operand pointer = place.base != 0 && place.base < first_add_on_pointer
                                ? Operand{.base = place.base}
                                : emitter_.pointer();
    emitter_.emit(Opcode::index, {array, position_in_array, pointer}, bound);
    place.base = pointer.base;
    place.address = 0;
    place.end = Operand::pointer_end;
}

} // namespace rungtime::ladder
