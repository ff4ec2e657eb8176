// Compiles the expressions that tools ask about, and computes them in a controller's memory.
#include "runtime/world/inspector.hpp"

#include "runtime/instructions/execution.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace rungtime::runtime {
namespace {

using ladder::SourceError;

// "Robot::X" gives "robot" and "x".
std::pair<std::string, std::string> split_device_value(std::string_view name) {
    const std::size_t colons = name.find("::");
    return {io::lower(name.substr(0, colons)), io::lower(name.substr(colons + 2))};
}

} // namespace

void Inspector::check_outside(std::string_view name, ladder::Span span) const {
    const auto [owner, value] = split_device_value(name);
    io::HostedDevice* device = world_.router().find_device(owner);
    if (device == nullptr) {
        const bool several =
            std::ranges::count(world_.router().devices, owner, &io::HostedDevice::kind) > 1;
        throw SourceError(span, ladder::DiagnosticCode::unknown_device,
                          fmt::format("{} simulated device is named '{}'",
                                      several ? "more than one" : "no", owner),
                          several ? "tell them apart with the option name="
                                  : "add one with --device, or with a device line in a script");
    }
    const io::Device& machine = device->at(world_.now());
    if (!machine.get(value)) {
        throw SourceError(span, ladder::DiagnosticCode::unknown_member,
                          fmt::format("a {} has no value '{}'", device->kind, value),
                          fmt::format("it has {}", fmt::join(machine.state_names(), ", ")));
    }
}

Probe Inspector::compile(std::string_view line, ladder::Span span,
                         const ladder::Scope* scope) const {
    return compile(line, ladder::parse_expression(line, span, ladder::Dialect::script), scope);
}

Probe Inspector::compile(std::string_view line, const ladder::Expression& expression,
                         const ladder::Scope* scope) const {
    Probe probe{std::string(expression.span.of(line)),
                ladder::compile_snippet(
                    controller().executable(), expression, scope,
                    [&](std::string_view name, ladder::Span span) { check_outside(name, span); })};
    if (expression.kind == ladder::Expression::Kind::reference && !probe.is_tag() &&
        !probe.snippet.outside.empty()) {
        probe.device_value = probe.snippet.outside.front().name;
    }
    return probe;
}

Probe Inspector::compile_number(std::string_view line, const ladder::Expression& expression,
                                const ladder::Scope* scope) const {
    Probe probe = compile(line, expression, scope);
    if (!probe.is_scalar()) {
        throw SourceError(
            expression.span, ladder::DiagnosticCode::type,
            fmt::format("a truth value or a number is needed here, and the type of this is {}",
                        probe.snippet.shape.name()),
            "name one of its members or elements, or compare it");
    }
    return probe;
}

Probe Inspector::compile_condition(std::string_view line, ladder::Expression expression,
                                   const ladder::Scope* scope) const {
    for (ladder::Expression* at = &expression; at->op == ladder::Operator::bit_not;
         at = at->arguments.data()) {
        at->op = ladder::Operator::logical_not;
    }
    return compile_number(line, expression, scope);
}

Assignment Inspector::compile_assignment(std::string_view line, ladder::Span span,
                                         const ladder::Scope* scope) const {
    ladder::Lexer lexer(line, span, ladder::Dialect::script);
    const ladder::Expression target = ladder::parse_reference(lexer);
    if (!lexer.accept("=") && !lexer.accept(":=")) {
        throw lexer.unexpected("'=' and a value");
    }
    ladder::Expression value =
        ladder::parse_expression(line, {lexer.last_end(), span.end}, ladder::Dialect::script);
    Assignment assignment{compile(line, target, scope)};
    const ladder::Shape& shape = assignment.target.snippet.shape;
    if (!assignment.target.is_tag() && assignment.target.device_value.empty()) {
        throw SourceError(target.span, ladder::DiagnosticCode::type, "only a tag can be set");
    }
    assignment.value.text = value.span.of(line);
    if (value.kind == ladder::Expression::Kind::string && ladder::is_integer(shape.scalar())) {
        if (const auto code = ladder::parse_number(value.name)) {
            value = {.span = value.span, .number = *code};
        }
    }
    if (value.kind == ladder::Expression::Kind::number && shape.scalar() != Scalar::none) {
        // A literal must fit as it is written. A pattern such as 16#FFFF gives an INT its bits.
        std::array<std::uint8_t, 8> bytes{};
        if (!ladder::store_literal(bytes.data(), 0, shape.scalar(), value.number)) {
            throw SourceError(
                value.span, ladder::DiagnosticCode::range,
                fmt::format("{} does not fit '{}', whose type is {}", assignment.value.text,
                            assignment.target.text, shape.name()),
                ladder::is_float(shape.scalar())
                    ? ""
                    : fmt::format("it holds whole numbers from {} to {}",
                                  ladder::lowest(shape.scalar()), ladder::highest(shape.scalar())));
        }
        if (!ladder::is_float(shape.scalar())) {
            value.number =
                ladder::Literal::of(ladder::load_integer<Wide>(bytes.data(), 0, shape.scalar()));
        }
    }
    assignment.value.snippet = ladder::compile_value(
        controller().executable(), value, shape, scope,
        [&](std::string_view name, ladder::Span where) { check_outside(name, where); });
    return assignment;
}

Location Inspector::locate(const Probe& probe) {
    const ladder::Snippet& snippet = probe.snippet;
    State& state = controller().state_;
    for (const ladder::Snippet::Outside& outside : snippet.outside) {
        const auto [owner, value] = split_device_value(outside.name);
        ladder::store(&state.memory[outside.address / 8],
                      world_.router().find_device(owner)->at(world_.now()).get(value).value_or(0));
    }
    // Inside an Add-On Instruction, its tags are those of the instance that is paused.
    if (const Thread* paused = controller().paused_thread()) {
        thread_.pointers = paused->pointers;
    }
    thread_.pointers.resize(controller().executable().symbols.pointers);
    thread_.begin(0, false);
    Cpu cpu(controller().executable(), state, thread_, snippet.code);
    cpu.is_inspection = true;
    if (snippet.code.ops.size() > 1 && cpu.run() == Cpu::Stop::faulted) {
        throw InspectionError(
            fmt::format("cannot read {}: a subscript is out of range", probe.text));
    }
    if (cpu.fault) {
        throw InspectionError(fmt::format("cannot compute {}: it divides by zero", probe.text));
    }
    return {cpu.space_of(snippet.result), cpu.address_of(snippet.result), snippet.shape};
}

double Inspector::number(const Probe& probe) {
    const Location at = locate(probe);
    return load_number<double>(at.memory, at.address, at.shape.scalar());
}

std::string Inspector::text(const Probe& probe) {
    const Location at = locate(probe);
    if (!probe.device_value.empty()) {
        // A device sends its measurements as REALs, so they print as REALs.
        const auto value = load_number<double>(at.memory, at.address, Scalar::lreal);
        return value == std::trunc(value) ? fmt::format("{}", value)
                                          : fmt::format("{}", static_cast<float>(value));
    }
    return ladder::format_value(at.memory, at.address, at.shape);
}

// The bits that the assignment would write, and where.
Force Inspector::encode(const Assignment& assignment) {
    const ladder::Shape& shape = assignment.target.snippet.shape;
    const Location value = locate(assignment.value);
    Force result{.bits = static_cast<std::uint32_t>(shape.bits()),
                 .bytes = std::vector<std::uint8_t>(shape.bytes())};
    bool fits = true;
    if (shape.is_string()) {
        const std::string_view text =
            ladder::load_string(value.memory, value.address, value.shape.type->capacity);
        fits = text.size() <= shape.type->capacity;
        ladder::store_string(result.bytes.data(), 0, text.substr(0, shape.type->capacity));
    } else if (shape.scalar() == Scalar::none) {
        std::copy_n(value.memory + (value.address / 8), result.bytes.size(), result.bytes.begin());
    } else {
        const Scalar type = value.shape.scalar();
        fits = ladder::store_literal(
            result.bytes.data(), 0, shape.scalar(),
            ladder::is_float(type)
                ? ladder::Literal::of_real(load_number<double>(value.memory, value.address, type))
                : ladder::Literal::of(load_number<Wide>(value.memory, value.address, type)));
    }
    if (!fits) {
        throw InspectionError(
            fmt::format("{} does not fit '{}', whose type is {}",
                        ladder::format_value(value.memory, value.address, value.shape),
                        assignment.target.text, shape.name()));
    }
    result.address = locate(assignment.target).address;
    return result;
}

void Inspector::set(const Assignment& assignment) {
    if (!assignment.target.is_tag()) {
        const auto [owner, name] = split_device_value(assignment.target.device_value);
        if (!world_.router()
                 .find_device(owner)
                 ->at(world_.now())
                 .set(name, number(assignment.value))) {
            throw InspectionError(fmt::format("{} cannot be set to {}", assignment.target.text,
                                              assignment.value.text));
        }
        return;
    }
    State& state = controller().state_;
    write_bits(state, encode(assignment));
    apply_forces(state);
}

void Inspector::force(const Assignment& assignment) {
    if (!assignment.target.is_tag()) {
        throw InspectionError("only a tag can be forced");
    }
    State& state = controller().state_;
    const Force added = encode(assignment);
    std::erase_if(state.forces, [&](const Force& each) {
        return each.address == added.address && each.bits == added.bits;
    });
    state.forces.push_back(added);
    apply_forces(state);
}

bool Inspector::unforce(const Probe& target) {
    const Location at = locate(target);
    return std::erase_if(controller().state_.forces, [&](const Force& each) {
               return each.overlaps(at.address, at.shape.bits());
           }) > 0;
}

} // namespace rungtime::runtime
