// Reads each operand at the moment when its instruction ran, since the rung may change it later.
#include "tools/workbench/debug/reasons.hpp"

#include "ladder/analysis/descriptions.hpp"
#include "ladder/analysis/references.hpp"
#include "ladder/types/format.hpp"
#include "tools/workbench/search/logic_place.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools {
namespace {

constexpr std::size_t most_parts_of_an_input = 4;

// "Tanks[2].Level" for Tanks[i + 1].Level, if i is 1.
std::string with_subscripts_filled_in(Session& session, std::string_view text,
                                      const ladder::Expression& reference,
                                      const ladder::Scope* scope) {
    std::string name;
    std::uint32_t copied = reference.span.begin;
    for (const ladder::Selector& selector : reference.selectors) {
        for (const ladder::Expression& index : selector.indexes) {
            if (index.kind == ladder::Expression::Kind::number) {
                continue;
            }
            const bool is_bit = selector.kind == ladder::Selector::Kind::bit;
            const Span replaced = is_bit ? selector.span : index.span;
            name +=
                fmt::format("{}{}{}", Span{copied, replaced.begin}.of(text), is_bit ? "." : "",
                            session.inspector.text(session.inspector.compile(text, index, scope)));
            copied = replaced.end;
        }
    }
    return name.append(Span{copied, reference.span.end}.of(text));
}

// A constant needs no explanation, so it gets no extent.
ObservedValue observe_input(Session& session, const runtime::Probe& probe,
                            const ladder::Scope* scope, Moment moment) {
    ObservedValue value = observe(session, probe, scope, most_parts_of_an_input);
    const ladder::model::Tag* declared = probe.snippet.tag->source;
    if (declared != nullptr && declared->constant && !probe.snippet.tag->is_reference) {
        value.extent = {};
    }
    value.read_at = moment;
    return value;
}

} // namespace

ObservedValue observe(Session& session, const runtime::Probe& probe, const ladder::Scope* scope,
                      std::size_t most_parts) {
    const runtime::Location at = session.inspector.locate(probe);
    const ladder::OperandDescription about =
        ladder::describe_operand(session.controller().executable(),
                                 scope == nullptr ? *probe.snippet.tag->scope : *scope, probe.text);
    const bool has_both = !about.text.empty() && !about.alias_for.empty();
    return {.name = probe.text,
            .value = ladder::format_value(at.memory, at.address, at.shape, most_parts),
            .about = fmt::format("{}{}{}{}", about.alias_for.empty() ? "" : "alias for ",
                                 about.alias_for, has_both ? "; " : "", about.text),
            .extent = {at.address, at.address + static_cast<ladder::Address>(at.shape.bits())},
            .shape = at.shape,
            .is_forced = session.controller().is_forced(at.address, at.shape.bits())};
}

const ladder::Scope* ReasonFinder::scope_of(const ladder::WrittenInstruction& instruction) const {
    return instruction.rung
               ? executable_.routines[executable_.rungs[*instruction.rung].routine].scope
               : &executable_.symbols.controller;
}

Moment ReasonFinder::moment_of(std::uint32_t site) const {
    return flows_[site].seen ? flows_[site].moment : moment_;
}

std::optional<ObservedValue> ReasonFinder::value_of(const ladder::WrittenInstruction& instruction,
                                                    const ladder::Mention& mention, Moment moment) {
    past_.go_to(moment);
    Session& session = past_.session;
    const ladder::Scope* scope = scope_of(instruction);
    try {
        const ladder::Expression reference = ladder::parse_expression(
            instruction.text, mention.span, ladder::Dialect::structured_text);
        runtime::Probe probe = session.inspector.compile(instruction.text, reference, scope);
        probe.text = with_subscripts_filled_in(session, instruction.text, reference, scope);
        return observe_input(session, probe, scope, moment);
    } catch (const std::runtime_error&) {
        return std::nullopt; // An operand that cannot be read explains nothing.
    }
}

std::vector<ObservedValue> ReasonFinder::inputs_of(const ladder::WrittenInstruction& instruction,
                                                   Span within, Moment moment) {
    std::vector<ObservedValue> inputs;
    for (const ladder::Mention& each : instruction.mentions) {
        if (each.writes() || each.span.begin < within.begin || each.span.end > within.end) {
            continue;
        }
        std::optional<ObservedValue> value = value_of(instruction, each, moment);
        if (value && std::ranges::count(inputs, value->name, &ObservedValue::name) == 0) {
            inputs.push_back(std::move(*value));
        }
    }
    return inputs;
}

// The instruction's pointers must still be those of this call.
std::optional<ObservedValue> ReasonFinder::parameter_of(const ladder::WrittenInstruction& call,
                                                        std::string_view parameter, Moment moment) {
    const std::optional<ObservedValue> instance = value_of(call, call.mentions.front(), moment);
    if (!instance) {
        return std::nullopt;
    }
    Session& session = past_.session;
    ObservedValue value = observe(
        session, session.inspector.compile(parameter, ladder::whole(parameter), call.add_on),
        call.add_on, most_parts_of_an_input);
    value.name = fmt::format("{}.{}", instance->name, parameter);
    value.read_at = moment;
    return value;
}

void ReasonFinder::add_reads(const ladder::WrittenInstruction& instruction, Span within,
                             Moment moment) {
    if (std::vector<ObservedValue> inputs = inputs_of(instruction, within, moment);
        !inputs.empty()) {
        reasons.push_back({instruction.rung ? quote_logic(instruction.source()) + " read"
                                            : std::string("the connection read"),
                           std::move(inputs)});
    }
}

// The member of the source that has the place and the type of `written`, or else the elements that
// hold its bits. Empty if that is just what the operand names, or if it has no name.
std::vector<ObservedValue> ReasonFinder::copied_to(const ladder::WrittenInstruction& copy,
                                                   const ObservedValue& written, Moment moment) {
    past_.go_to(moment);
    Session& session = past_.session;
    const auto locate = [&](std::size_t operand) {
        return session.inspector.locate(
            session.inspector.compile(copy.text, copy.operands[operand], scope_of(copy)));
    };
    std::vector<ObservedValue> parts;
    const auto add = [&](ladder::Address address, const ladder::Type& type) {
        const std::string name = ladder::name_at(executable_.symbols, address, type);
        if (!name.empty()) {
            parts.push_back(observe_input(
                session, session.inspector.compile(name, ladder::whole(name), nullptr), nullptr,
                moment));
        }
        return !name.empty();
    };
    try {
        const runtime::Location source = locate(0);
        const ladder::Address destination = locate(1).address;
        if (written.extent.begin < destination) {
            return {};
        }
        const ladder::Address offset = written.extent.begin - destination;
        const ladder::Address end = offset + (written.extent.end - written.extent.begin);
        const ladder::Address step = std::max<ladder::Address>(source.shape.type->bits, 1);
        if ((source.shape.scalar() == ladder::Scalar::none || end > step) &&
            !add(source.address + offset, *written.shape.type)) {
            for (ladder::Address at = offset - (offset % step); at < end; at += step) {
                add(source.address + at, *source.shape.type);
            }
        }
    } catch (const std::runtime_error&) {
        return {};
    }
    return parts;
}

void ReasonFinder::add_sources(const ladder::WrittenInstruction& instruction,
                               const ObservedValue& written, Moment moment) {
    const std::size_t earlier = reasons.size();
    add_reads(instruction, instruction.span, moment);
    if (instruction.row == nullptr || instruction.row->effect != ladder::Effect::copies ||
        reasons.size() == earlier || written.shape.scalar() == ladder::Scalar::none) {
        return;
    }
    if (const std::vector<ObservedValue> parts = copied_to(instruction, written, moment);
        !parts.empty()) {
        std::vector<ObservedValue>& inputs = reasons.back().inputs;
        inputs.insert(inputs.erase(inputs.begin()), parts.begin(), parts.end());
    }
}

void ReasonFinder::add_subscripts(const ladder::WrittenInstruction& instruction, Moment moment) {
    for (const ladder::Mention& each : instruction.mentions) {
        if (each.writes()) {
            add_reads(instruction, each.span, moment);
        }
    }
}

void ReasonFinder::add_argument(const ladder::WrittenInstruction& call, std::size_t operand,
                                Moment moment) {
    const std::string& parameter = call.parameters[operand]->name;
    const std::string argument = quote_logic(call.operands[operand].of(call.text));
    std::vector<ObservedValue> inputs = inputs_of(call, call.operands[operand], moment);
    if (call.parameters[operand]->source->usage == ladder::model::Usage::input) {
        reasons.push_back({fmt::format("the call passed {} to {}", argument, parameter), inputs});
    } else if (const auto output = parameter_of(call, parameter, moment)) {
        inputs.insert(inputs.begin(), *output);
        reasons.push_back({fmt::format("the call copied {} to {}", parameter, argument), inputs});
    }
}

void ReasonFinder::add_condition(const Gate& gate) {
    const ladder::WrittenInstruction& head = *index_.at_site(gate.site);
    const bool held = flows_[gate.site].out;
    std::string outcome = held ? "was true" : "was false";
    if (gate.kind == Gate::Kind::loop) {
        outcome = held ? "made this pass" : "made no pass";
    } else if (head.name == "CASE") {
        const auto& place = std::get<ladder::TextPlace>(executable_.sites[gate.site].place);
        const std::string_view rest =
            std::string_view(executable_.rungs[place.rung].source->text).substr(place.span.begin);
        outcome = !held && !gate.opens_if
                      ? "chose its ELSE"
                      : fmt::format("{} the arm {}", held ? "chose" : "did not choose",
                                    quote_logic(rest.substr(0, rest.find(':'))));
    }
    Reason reason{fmt::format("{} {}", quote_logic(head.source()), outcome),
                  inputs_of(head, head.span, moment_of(gate.site))};
    if (gate.kind != Gate::Kind::loop || !held || !reason.inputs.empty()) {
        reasons.push_back(std::move(reason));
    }
}

void ReasonFinder::add_way_to(std::uint32_t site) {
    const ladder::RungInfo& rung = executable_.rungs[executable_.sites[site].rung];
    if (!executable_.routines[rung.routine].is_text()) {
        add_rung_tests(site);
        return;
    }
    // The arms of a CASE share one head, and the last says all. A FOR is no reason for its own
    // step.
    const std::vector<Gate> gates = conditions_around(executable_, site);
    for (std::size_t i = 0; i < gates.size(); ++i) {
        const std::uint32_t next = i + 1 < gates.size() ? gates[i + 1].site : site;
        if (index_.at_site(gates[i].site) != index_.at_site(next) &&
            index_.at_site(gates[i].site) != index_.at_site(site) && flows_[gates[i].site].seen) {
            add_condition(gates[i]);
        }
    }
}

} // namespace rungtime::tools
