// Reads each operand's role from the instruction table, and its descriptions from the project.
#include "tools/workbench/draw/operands.hpp"

#include "ladder/instructions/instruction_table.hpp"
#include "ladder/source/text.hpp"
#include "ladder/syntax/expression.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools {
namespace {

using ladder::Role;

// Sets the area's kind, and the tags that it names.
void classify(OperandArea& area, Role role) {
    using OperandKind = OperandArea::Kind;
    area.kind = area.text == "?" || area.text.empty() ? OperandKind::blank : OperandKind::word;
    if (role == Role::name || role == Role::choice || area.kind == OperandKind::blank) {
        return;
    }
    try {
        const ladder::Expression expression =
            ladder::parse_expression(area.text, ladder::whole(area.text), ladder::Dialect::ladder);
        for (const ladder::Expression* reference : ladder::references_in(expression)) {
            if (const std::string tag(reference->span.of(area.text));
                std::ranges::count(area.tags, tag) == 0) {
                area.tags.push_back(tag);
            }
        }
        if (expression.kind == ladder::Expression::Kind::reference) {
            area.kind = OperandKind::tag;
        } else {
            area.kind = area.tags.empty() ? OperandKind::literal : OperandKind::expression;
        }
    } catch (const ladder::SourceError&) { // NOLINT(bugprone-empty-catch)
        // It stays a word, which can only be edited.
    }
}

// The operand that the instruction acts on: its structure, or what it writes, or else its first.
std::size_t main_operand(const ladder::Instruction* row) {
    constexpr std::array acted_on = {Role::structure,      Role::coil,        Role::result,
                                     Role::integer_result, Role::text_result, Role::block_result,
                                     Role::element_result};
    if (row == nullptr) {
        return 0;
    }
    const auto found =
        std::ranges::find_first_of(row->parameters, acted_on, {}, &ladder::Parameter::role);
    return found == row->parameters.end()
               ? 0
               : static_cast<std::size_t>(found - row->parameters.begin());
}

std::vector<std::string_view> status_bits_of(const ladder::Instruction& row,
                                             std::string_view type) {
    if (type == "TIMER") {
        return {"EN", "TT", "DN"};
    }
    if (type == "COUNTER") {
        return {row.id == ladder::Mnemonic::ctd ? "CD" : "CU", "DN"};
    }
    if (type == "MESSAGE" || type == "CONTROL") {
        return {"EN", "DN", "ER"};
    }
    return {};
}

} // namespace

std::string OperandReader::value_of(std::string_view tag) const {
    return live_.value ? live_.value(tag, scope_) : "";
}

// A name for each operand, from the Add-On Instruction's parameters or the instruction table.
std::vector<std::string> OperandReader::operand_names(const ladder::Call& call,
                                                      std::string_view text) const {
    const std::string_view name = call.name.of(text);
    std::vector<std::string> names;
    if (const auto* add_on = ladder::find_named(executable_.project.add_ons, name)) {
        names.emplace_back();
        for (const ladder::model::Tag& tag : add_on->tags) {
            if (tag.is_listed()) {
                names.push_back(tag.name);
            }
        }
    } else if (const ladder::Instruction* row = ladder::find_instruction(name)) {
        for (const ladder::Parameter& parameter : row->parameters) {
            names.emplace_back(parameter.name);
        }
        const auto inputs = row->form == ladder::Form::jsr && call.operands.size() > 1
                                ? ladder::parse_number(call.operands[1].of(text))
                                : std::nullopt;
        while (inputs && names.size() < call.operands.size()) {
            names.emplace_back(
                static_cast<ladder::Wide>(names.size()) < inputs->integer + 2 ? "Input" : "Return");
        }
    }
    names.resize(call.operands.size());
    return names;
}

std::string OperandReader::routine_called(std::string_view instruction,
                                          std::string_view first_operand) const {
    const ladder::Instruction* row = ladder::find_instruction(instruction);
    const bool calls_routine =
        row != nullptr && (row->form == ladder::Form::jsr || row->form == ladder::Form::for_);
    const auto found =
        std::ranges::find_if(executable_.routines, [&](const ladder::RoutineInfo& each) {
            return calls_routine ? each.scope == &scope_ &&
                                       ladder::same_name(each.source->name, first_operand)
                                 : each.scope->kind == ladder::Scope::Kind::add_on &&
                                       ladder::same_name(each.scope->name, instruction) &&
                                       ladder::same_name(each.source->name, "Logic");
        });
    return found == executable_.routines.end() ? "" : found->name;
}

// An expression gets a line for each of its tags that has a description, and a routine its own.
void OperandReader::describe(ShownOperand& operand) const {
    const OperandArea& area = operand.area;
    if (area.kind == OperandArea::Kind::tag) {
        operand.description = ladder::describe_operand(executable_, scope_, area.text);
    } else if (area.kind == OperandArea::Kind::expression) {
        for (const std::string& tag : area.tags) {
            const std::string text = ladder::describe_operand(executable_, scope_, tag).text;
            operand.description.lines += text.empty() ? "" : fmt::format("{}: {}\n", tag, text);
        }
    } else if (!area.opens.empty()) {
        operand.description.lines =
            std::ranges::find(executable_.routines, area.opens, &ladder::RoutineInfo::name)
                ->source->description;
    }
}

// A preset shows the member of its structure, since the instruction uses that and not the number in
// the rung.
std::vector<ShownOperand> OperandReader::operands(const ladder::Call& call,
                                                  std::string_view text) const {
    const ladder::Instruction* row = ladder::find_instruction(call.name.of(text));
    const std::vector<std::string> names = operand_names(call, text);
    std::vector<ShownOperand> all;
    std::string_view structure;
    for (std::size_t i = 0; i < call.operands.size(); ++i) {
        const std::string_view operand = call.operands[i].of(text);
        const ladder::Parameter parameter = row != nullptr && i < row->parameters.size()
                                                ? row->parameters[i]
                                                : ladder::Parameter{"", Role::number};
        structure = parameter.role == Role::structure ? operand : structure;
        if (parameter.role == Role::display ||
            (row != nullptr && row->form == ladder::Form::jsr && i == 1)) {
            continue;
        }
        ShownOperand& shown = all.emplace_back(
            ShownOperand{.name = names[i],
                         .text = ladder::printable(operand),
                         .is_main = i == main_operand(row),
                         .area = {.index = static_cast<int>(i), .text = std::string(operand)}});
        if (parameter.role == Role::preset) {
            const bool is_progress = parameter.detail == "ACC" || parameter.detail == "POS";
            shown.area.kind = is_progress ? OperandArea::Kind::tag : OperandArea::Kind::preset;
            shown.area.tags = {fmt::format("{}.{}", structure, parameter.detail)};
            shown.value = value_of(shown.area.tags.front());
            if (!shown.value.empty()) {
                shown.text.clear();
                shown.area.text = shown.value.substr(0, shown.value.find(' '));
            }
            continue;
        }
        classify(shown.area, parameter.role);
        shown.area.opens = i == 0 ? routine_called(call.name.of(text), operand) : "";
        shown.value = shown.area.kind == OperandArea::Kind::tag ? value_of(operand) : "";
        describe(shown);
    }
    return all;
}

std::vector<ShownOperand> OperandReader::status_bits(const ladder::Call& call,
                                                     std::string_view text) const {
    const ladder::Instruction* row = ladder::find_instruction(call.name.of(text));
    std::vector<ShownOperand> bits;
    for (std::size_t i = 0;
         row != nullptr && i < call.operands.size() && i < row->parameters.size(); ++i) {
        for (const std::string_view bit : status_bits_of(*row, row->parameters[i].detail)) {
            const std::string tag = fmt::format("{}.{}", call.operands[i].of(text), bit);
            if (std::string value = value_of(tag); !value.empty()) {
                bits.push_back({.text = std::string(bit),
                                .value = std::move(value),
                                .area = {.text = tag, .tags = {tag}}});
            }
        }
    }
    return bits;
}

} // namespace rungtime::tools
