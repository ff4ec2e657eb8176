// Parses a routine again, and resolves each tag that it names. What an operand is for comes from
// the instruction table, or from the parameters of the Add-On Instruction.
#include "ladder/analysis/written_logic.hpp"

#include "ladder/analysis/loose_text.hpp"
#include "ladder/analysis/references.hpp"
#include "ladder/languages/rungs/parser.hpp"
#include "ladder/languages/text/parser.hpp"
#include "ladder/limits.hpp"
#include "ladder/lowering/script_logic.hpp"

#include <algorithm>
#include <set>

namespace rungtime::ladder {
namespace {

// What the operand at `index` of a built-in instruction may do to its tag. Nothing if it takes
// none.
std::optional<AccessKind> operand_access(const WrittenInstruction& call, std::size_t index) {
    const Instruction& row = *call.row;
    const auto operand = [&](std::size_t i) { return call.operands[i].of(call.text); };
    if (row.form == Form::jsr && index >= 2) {
        const Wide inputs = parse_number(operand(1)).value_or(Literal{}).integer;
        return static_cast<Wide>(index) < 2 + inputs ? AccessKind::read : AccessKind::write;
    }
    if (row.form == Form::sbr) {
        return AccessKind::write;
    }
    // With five operands, FAL has no destination.
    if (row.form == Form::ret || row.form == Form::is_given ||
        (row.form == Form::file && index + 1 == call.operands.size())) {
        return AccessKind::read;
    }
    if ((row.form == Form::get_value || row.form == Form::set_value) && index == 1 &&
        same_name(operand(0), "Message")) {
        return row.form == Form::get_value ? AccessKind::read : AccessKind::write;
    }
    if (index >= row.parameters.size()) {
        return AccessKind::read;
    }
    const Role role = row.parameters[index].role;
    const bool is_value = role == Role::preset || role == Role::display;
    return is_value ? AccessKind::read : access_for(row, index);
}

class RoutineReader {
  public:
    RoutineReader(const Executable& executable, std::uint32_t routine)
        : executable_(executable), routine_(executable.routines[routine]),
          dialect_(routine_.is_text() ? Dialect::structured_text : Dialect::ladder) {}

    WrittenRoutine read() {
        if (routine_.is_text()) {
            read_statements();
        } else {
            for (std::uint32_t i = 0; i < routine_.source->rungs().size(); ++i) {
                read_rung(routine_.first_rung + i);
            }
        }
        return std::move(result_);
    }

  private:
    void read_rung(std::uint32_t index) {
        const RungInfo& rung = executable_.rungs[index];
        text_ = rung.source->text;
        first_rung_ = index;
        try {
            const Series series = parse_rung(text_);
            std::uint32_t site = rung.first_site;
            for (const Call* call : calls_in(series)) {
                WrittenInstruction& added = add_call(*call);
                if (rung.compiled) {
                    added.sites = {site++};
                }
            }
        } catch (const SourceError&) {
            add_loose_text({});
        }
    }

    void read_statements() {
        std::string joined;
        line_starts_.clear();
        for (const model::Rung& line : routine_.source->rungs()) {
            line_starts_.push_back(static_cast<std::uint32_t>(joined.size()));
            joined.append(line.text).append("\n");
        }
        result_.joined_lines = std::make_unique<const std::string>(std::move(joined));
        text_ = *result_.joined_lines;
        first_rung_ = routine_.first_rung;
        index_sites();
        const ParsedText parsed = parse_statements(text_);
        add_block(parsed.statements);
        if (!parsed.errors.empty()) {
            std::set<std::uint32_t> known;
            for (const WrittenInstruction& each : result_.instructions) {
                known.insert(each.span.begin);
                for (const Mention& mention : each.mentions) {
                    known.insert(mention.span.begin);
                }
            }
            add_loose_text(known);
        }
    }

    // A statement that failed to compile has a site too, whose only operation does nothing.
    void index_sites() {
        for (std::uint32_t pc = routine_.begin; pc < routine_.end; ++pc) {
            const Op& op = executable_.code.ops[pc];
            if (op.site == no_site || executable_.sites[op.site].begin != pc) {
                continue;
            }
            const Site& site = executable_.sites[op.site];
            const bool needs_no_code =
                site.instruction != nullptr &&
                (site.instruction->form == Form::jsr || site.instruction->form == Form::sbr);
            if (op.code != Opcode::nothing || needs_no_code) {
                sites_.emplace(line_starts_[site.rung - first_rung_] + span_of(site.place).begin,
                               op.site);
            }
        }
    }

    void add_block(const Block& statements) {
        using Kind = Statement::Kind;
        for (const Statement& each : statements) {
            if (each.kind == Kind::call) {
                attach_sites(add_call(each.call), each.span);
            } else if (each.kind == Kind::assign || each.kind == Kind::assign_volatile) {
                add_head(":=", each.span, each.expressions, AccessKind::write);
            } else if (each.kind != Kind::exit) {
                add_compound(each);
            }
        }
    }

    // If one head of an IF, a CASE or a loop was left out, nothing in the statement runs.
    void add_compound(const Statement& statement) {
        const std::size_t first = result_.instructions.size();
        const bool is_case = statement.kind == Statement::Kind::case_;
        bool runs = true;
        if (statement.kind == Statement::Kind::for_) {
            runs = add_head("FOR", statement.span, statement.expressions, AccessKind::read_write)
                       .runs();
        } else if (is_case) {
            WrittenInstruction& head = add_head("CASE", statement.span, statement.expressions);
            for (const Arm& arm : statement.arms) {
                attach_sites(head, arm.span);
                runs = runs && (arm.tests.empty() || sites_.contains(arm.span.begin));
            }
        }
        for (const Arm& arm : statement.arms) {
            if (!is_case && !arm.tests.empty()) {
                const std::string_view source = arm.span.of(text_);
                const auto length = std::ranges::find_if_not(source, is_letter) - source.begin();
                const std::string_view word = source.substr(0, static_cast<std::size_t>(length));
                runs = add_head(word, arm.span, arm.tests).runs() && runs;
            }
            add_block(arm.body);
        }
        for (std::size_t i = first; !runs && i < result_.instructions.size(); ++i) {
            result_.instructions[i].sites.clear();
        }
    }

    // `first` is what the statement does to its first expression. It reads the others.
    WrittenInstruction& add_head(std::string_view name, Span span,
                                 const std::vector<Expression>& expressions,
                                 AccessKind first = AccessKind::read) {
        WrittenInstruction& added = add_instruction(name, span);
        for (const Expression& each : expressions) {
            add_mentions(added, each,
                         {.kind = &each == expressions.data() ? first : AccessKind::read});
        }
        attach_sites(added, span);
        return added;
    }

    void attach_sites(WrittenInstruction& instruction, Span span) const {
        for (auto [at, end] = sites_.equal_range(span.begin); at != end; ++at) {
            instruction.sites.push_back(at->second);
        }
    }

    // Adds what the parser could not. `known` has the offsets of all that it could.
    void add_loose_text(const std::set<std::uint32_t>& known) {
        const LooseText found = read_loosely(text_, whole(text_), dialect_, true);
        for (const Call& call : found.calls) {
            if (!known.contains(call.span.begin)) {
                add_call(call);
            }
        }
        for (const auto& [reference, is_assigned] : found.references) {
            if (!known.contains(reference.span.begin)) {
                add_mentions(add_instruction(is_assigned ? ":=" : "", reference.span), reference,
                             {.kind = is_assigned ? AccessKind::write : AccessKind::read_write,
                              .is_guess = !is_assigned});
            }
        }
    }

    WrittenInstruction& add_instruction(std::string_view name, Span span) {
        return result_.instructions.emplace_back(
            WrittenInstruction{.text = text_, .span = span, .name = name, .rung = rung_at(span)});
    }

    WrittenInstruction& add_call(const Call& call) {
        WrittenInstruction& added = add_instruction(call.name.of(text_), call.span);
        added.operands = call.operands;
        if (std::vector<const Tag*> listed = find_callee(added);
            listed.size() == call.operands.size()) {
            added.parameters = std::move(listed);
        }
        for (std::size_t i = 0; i < call.operands.size(); ++i) {
            Mention form{.kind = AccessKind::read_write, .operand = i};
            if (added.row != nullptr) {
                const std::optional<AccessKind> kind = operand_access(added, i);
                if (!kind) {
                    continue;
                }
                form.kind = *kind;
            } else if (added.parameters.empty()) {
                form.is_guess = true;
            } else if (i > 0) {
                form.parameter = added.parameters[i];
                form.kind = argument_access(*form.parameter->source);
            }
            add_operand(added, call.operands[i], form);
        }
        measure_runs(added);
        return added;
    }

    static AccessKind argument_access(const model::Tag& parameter) {
        if (parameter.usage == model::Usage::in_out && !parameter.constant) {
            return AccessKind::read_write;
        }
        return parameter.usage == model::Usage::output ? AccessKind::write : AccessKind::read;
    }

    // Sets the call's row or Add-On Instruction. For the latter it gives the parameter that each
    // operand is for, after a null for the instance.
    std::vector<const Tag*> find_callee(WrittenInstruction& call) const {
        const std::vector<model::AddOn>& add_ons = executable_.project.add_ons;
        for (std::size_t i = 0; i < add_ons.size(); ++i) {
            if (!same_name(add_ons[i].name, call.name)) {
                continue;
            }
            call.add_on = &executable_.symbols.add_ons[i];
            std::vector<const Tag*> parameters = {nullptr};
            for (const model::Tag& each : add_ons[i].tags) {
                const bool is_listed = each.is_listed();
                const Tag* tag = is_listed ? call.add_on->find(each.name) : nullptr;
                if (tag != nullptr && tag->source != nullptr) {
                    parameters.push_back(tag);
                }
            }
            return parameters;
        }
        call.row = find_instruction(call.name);
        return {};
    }

    void add_operand(WrittenInstruction& call, Span span, const Mention& form) {
        if (std::ranges::none_of(span.of(text_), is_letter)) {
            return;
        }
        try {
            add_mentions(call, parse_expression(text_, span, dialect_), form);
        } catch (const SourceError&) {
            for (const LooseReference& each :
                 read_loosely(text_, span, dialect_, false).references) {
                add_mentions(call, each.reference,
                             {.kind = AccessKind::read_write, .is_guess = true});
            }
        }
    }

    // `form` describes the expression if it is a reference. The tags inside it are only read.
    void add_mentions(WrittenInstruction& instruction, const Expression& expression,
                      const Mention& form) {
        for (const Expression* reference : references_in(expression)) {
            Mention mention = reference == &expression ? form : Mention{};
            mention.span = without_brackets(reference->span);
            mention.tag = reference->name;
            mention.rung = rung_at(mention.span);
            if (const std::optional<ResolvedReference> found = resolve(*reference)) {
                const Tag* parameter = mention.parameter;
                const bool takes_array = parameter != nullptr && parameter->shape.rank() == 1;
                mention.bits = takes_array ? found->rest_of_array : found->bits;
                destination_bits_ = mention.operand == 1U ? found->element_bits : destination_bits_;
            }
            instruction.mentions.push_back(std::move(mention));
        }
    }

    // If a member or a subscript is wrong, what holds it is the best that is known.
    [[nodiscard]] std::optional<ResolvedReference> resolve(const Expression& reference) const {
        try {
            return resolve_reference(executable_, *routine_.scope, reference,
                                     {.is_from_script = is_from_script(*routine_.source)});
        } catch (const SourceError&) {
            if (reference.selectors.empty()) {
                return std::nullopt;
            }
        }
        Expression holder = reference;
        holder.selectors.resize(std::min(holder.selectors.size() - 1, limits::nesting));
        std::optional<ResolvedReference> found = resolve(holder);
        if (found) {
            found->bits.is_partial = found->rest_of_array.is_partial = true;
        }
        return found;
    }

    // Extends the operands that start a run of elements, as far as the text alone can tell.
    void measure_runs(WrittenInstruction& call) const {
        const Instruction* row = call.row;
        if (row == nullptr || row->form == Form::size) {
            return;
        }
        std::optional<std::int64_t> length;
        if ((row->effect == Effect::copies || row->effect == Effect::fills) &&
            call.operands.size() == 3) {
            if (const auto number = parse_number(call.operands[2].of(text_))) {
                length = static_cast<std::int64_t>(number->integer);
            }
        }
        for (Mention& each : call.mentions) {
            if (each.bits && each.operand && *each.operand < row->parameters.size() &&
                is_block(row->parameters[*each.operand].role)) {
                each.bits->make_run(copied_bits(length, destination_bits_));
            }
        }
    }

    [[nodiscard]] Span without_brackets(Span span) const {
        while (span.begin < span.end && (text_[span.begin] == '(' || is_space(text_[span.begin]))) {
            ++span.begin;
        }
        while (span.begin < span.end &&
               (text_[span.end - 1] == ')' || is_space(text_[span.end - 1]))) {
            --span.end;
        }
        return span;
    }

    [[nodiscard]] std::uint32_t rung_at(Span span) const {
        const auto line = std::ranges::upper_bound(line_starts_, span.begin) - 1;
        return first_rung_ + static_cast<std::uint32_t>(line - line_starts_.begin());
    }

    const Executable& executable_;
    const RoutineInfo& routine_;
    Dialect dialect_;
    WrittenRoutine result_;
    std::string_view text_;
    std::uint32_t first_rung_ = 0;                      // The rung or line at which `text_` starts.
    std::vector<std::uint32_t> line_starts_ = {0};      // Offsets in `text_`.
    std::multimap<std::uint32_t, std::uint32_t> sites_; // Of statements, by their offsets.
    std::uint32_t destination_bits_ = 32; // Of an element of the latest second operand.
};

} // namespace

WrittenRoutine read_routine(const Executable& executable, std::uint32_t routine) {
    return RoutineReader(executable, routine).read();
}

} // namespace rungtime::ladder
