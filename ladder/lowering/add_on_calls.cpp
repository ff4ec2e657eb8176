// A call sets the pointers to the instance and the InOut parameters, copies the inputs in, calls
// the instruction's routines, and copies the outputs out.
#include "ladder/lowering/add_on_calls.hpp"

#include "ladder/lowering/operands.hpp"
#include "ladder/lowering/script_logic.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <tuple>

namespace rungtime::ladder {
namespace {

// Whether a tag of the type `given` may be passed to an InOut parameter of the type `declared`.
bool can_stand_for(const Type& given, const Type& declared) {
    if (&given == &declared) {
        return true;
    }
    if (declared.scalar != Scalar::none) {
        return given.scalar == declared.scalar;
    }
    const bool alike_strings = declared.capacity != 0 && given.capacity >= declared.capacity &&
                               given.bits == declared.bits;
    return alike_strings || (given.origin >= Type::Origin::described &&
                             declared.origin == Type::Origin::inferred && declared.members.empty());
}

void pass_by_reference(RoutineContext& context, const Tag& parameter, Span span) {
    if (parameter.may_be_absent && context.text_of(span) == "0") {
        context.emitter.emit(Opcode::point, {{}, {.base = parameter.base}});
        return;
    }
    const Shape& declared = parameter.shape;
    const Place given = context.binder.place(parse_operand(context, span), declared);
    const bool open = declared.rank() == 1;
    if (!can_stand_for(*given.shape.type, *declared.type) ||
        (!open && given.shape.dimensions != declared.dimensions)) {
        throw SourceError(span, DiagnosticCode::type,
                          fmt::format("the parameter {} needs {}, but '{}' is {}", parameter.name,
                                      with_article(declared.name()), context.text_of(span),
                                      with_article(given.shape.name())));
    }
    Operand target = given.operand();
    target.block = open;
    target.written = parameter.source == nullptr || !parameter.source->constant;
    context.emitter.emit(Opcode::point, {target, {.base = parameter.base}});
}

// The routines that a call may run, as indexes in Executable::routines.
struct AddOnRoutines {
    std::optional<std::uint32_t> logic;
    std::optional<std::uint32_t> enable_in_false;
    std::optional<std::uint32_t> prescan;
};

// Throws SourceError if the logic cannot be run.
AddOnRoutines routines_to_call(const RoutineContext& context, const model::AddOn& add_on,
                               const Call& call) {
    const NameMap<std::uint32_t>& all = context.compilation.routines;
    const auto find = [&](std::string_view name, bool enabled) -> std::optional<std::uint32_t> {
        const auto found = all.find(fmt::format("@{}/{}", add_on.name, name));
        return enabled && found != all.end() ? std::optional(found->second) : std::nullopt;
    };
    const AddOnRoutines routines{find("Logic", true),
                                 find("EnableInFalse", add_on.runs_enable_in_false),
                                 find("Prescan", add_on.runs_prescan)};
    const auto* other = routines.logic ? std::get_if<model::UnsupportedBody>(
                                             &context.out.routines[*routines.logic].source->body)
                                       : nullptr;
    const bool is_stub =
        routines.logic && is_from_script(*context.out.routines[*routines.logic].source);
    if ((add_on.is_protected && !is_stub) || other != nullptr) {
        throw SourceError(
            call.name, DiagnosticCode::add_on,
            fmt::format("{} is {}, so this call cannot run", add_on.name,
                        add_on.is_protected ? "protected source" : other->description),
            {}, Severity::unsupported);
    }
    return routines;
}

// The parameters that a call lists after its instance. Throws SourceError if it has another number.
std::vector<const model::Tag*> listed_parameters(const model::AddOn& add_on, const Scope& scope,
                                                 const Call& call) {
    std::vector<const model::Tag*> parameters;
    std::vector<std::string_view> names = {"instance"};
    for (const model::Tag& tag : add_on.tags) {
        if (tag.is_listed() && scope.find(tag.name) != nullptr) {
            parameters.push_back(&tag);
            names.push_back(tag.name);
        }
    }
    if (call.operands.size() != names.size()) {
        throw SourceError(call.span, DiagnosticCode::operand_count,
                          fmt::format("{} takes {} operands, and this has {}", add_on.name,
                                      names.size(), call.operands.size()),
                          fmt::format("write {}({})", add_on.name, fmt::join(names, ",")));
    }
    return parameters;
}

} // namespace

// Name(instance, required parameters...). The order of what happens follows Rockwell's rules for
// true, false and prescan passes: inputs go in on every scan, and outputs come out whenever a
// routine has run.
void lower_add_on_call(RoutineContext& context, std::uint32_t index, const Call& call) {
    const model::AddOn& add_on = context.out.project.add_ons[index];
    const Scope& scope = context.out.symbols.add_ons[index];
    const AddOnRoutines routines = routines_to_call(context, add_on, call);
    const std::vector<const model::Tag*> parameters = listed_parameters(add_on, scope, call);
    Binder inside(context.emitter, context.out.symbols, scope);
    const auto for_each = [&](model::Usage usage,
                              const std::function<void(const model::Tag&, Span)>& action) {
        for (std::size_t i = 0; i < parameters.size(); ++i) {
            if (parameters[i]->usage == usage) {
                context.attempt([&] { action(*parameters[i], call.operands[i + 1]); });
                context.emitter.release({});
            }
        }
    };
    const auto member = [&](const model::Tag& tag, Span span) {
        return inside.place({.kind = Expression::Kind::reference, .span = span, .name = tag.name});
    };

    context.emitter.when = when::always;
    const Tag instance{.name = "instance", .shape = {scope.instance}, .base = scope.base};
    context.attempt([&] { pass_by_reference(context, instance, call.operands.front()); });
    for_each(model::Usage::in_out, [&](const model::Tag& tag, Span span) {
        pass_by_reference(context, *scope.find(tag.name), span);
    });
    for_each(model::Usage::input, [&](const model::Tag& tag, Span span) {
        const Place inner = member(tag, span);
        context.binder.assign(bind_input(context, span, inner.shape), inner, Flags::untouched);
    });
    const Operand self{.bits = 32, .base = scope.base, .written = true};
    context.emitter.emit(Opcode::enter_add_on, {self});
    for (const auto& [target, opcode, scans] :
         {std::tuple{routines.logic, Opcode::call_add_on, when::true_or_prescan},
          {routines.enable_in_false, Opcode::call_add_on, when::rung_false},
          {routines.prescan, Opcode::call_prescan_routine, when::prescan}}) {
        if (target) {
            context.emitter.emit(opcode, {}, *target).when = scans;
        }
    }
    context.emitter.when = routines.enable_in_false ? when::always : when::true_or_prescan;
    for_each(model::Usage::output, [&](const model::Tag& tag, Span span) {
        const Place inner = member(tag, span);
        context.binder.assign(
            {.kind = Term::Kind::place, .type = inner.shape.scalar(), .span = span, .place = inner},
            bind_output(context, span, inner.shape), Flags::untouched);
    });
    context.emitter.emit(Opcode::leave_add_on, {self}).when = when::scanning;
}

void lower_xrp(RoutineContext& context, const Instruction& row, const Call& call) {
    const Tag* parameter = context.routine.scope->find(context.text_of(call.operands.front()));
    if (parameter == nullptr || !parameter->is_reference) {
        throw SourceError(call.operands.front(), DiagnosticCode::type,
                          "XRP needs an InOut parameter of its Add-On Instruction");
    }
    context.emitter.emit(opcode_of(row), {{.end = Operand::pointer_end, .base = parameter->base}});
}

} // namespace rungtime::ladder
