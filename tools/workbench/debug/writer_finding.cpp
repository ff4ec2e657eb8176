// Says whether a writer was scanned and had power, or which gate kept it from that.
#include "ladder/analysis/references.hpp"
#include "ladder/types/format.hpp"
#include "ladder/types/structures/timer.hpp"
#include "tools/workbench/debug/attempts.hpp"
#include "tools/workbench/debug/findings.hpp"
#include "tools/workbench/search/logic_place.hpp"

#include <fmt/format.h>

namespace rungtime::tools {
namespace {

class WriterExaminer {
  public:
    WriterExaminer(Rewinder& past, const ladder::CrossReference& index, const ladder::Use& writer,
                   const ObservedValue& subject, const Attempt& attempt)
        : past_(past), index_(index), writer_(writer), instruction_(*writer.instruction),
          subject_(subject), attempt_(attempt), site_(instruction_.sites.front()),
          flow_(attempt.flows[site_]), finder_(past, index, attempt.flows, subject.read_at) {}

    // These give the rest of the sentence that starts with the writer's name.

    std::string examine_gate(const Gate& gate) {
        if (gate.kind < Gate::Kind::call) {
            finder_.add_condition(gate);
            const bool is_own = index_.executable.rungs[*index_.at_site(gate.site)->rung].routine ==
                                index_.executable.rungs[*instruction_.rung].routine;
            return is_own ? "did not run" : "did not run, because of " + name_of(gate.site);
        }
        const bool powered = attempt_.flows[gate.site].in;
        finder_.add_way_to(gate.site);
        if (gate.kind == Gate::Kind::jump) {
            return "was skipped by " + name_of(gate.site);
        }
        return fmt::format("is not scanned, because {} has {}power", name_of(gate.site),
                           powered ? "" : "no ");
    }

    std::string examine_writer() {
        if (attempt_.is_elsewhere) {
            const auto target = finder_.value_of(instruction_, *writer_.mention, flow_.moment);
            finder_.add_subscripts(instruction_, flow_.moment);
            return target ? fmt::format("selects {} instead", target->name) : "selects another";
        }
        if (writer_.input && flow_.seen) { // A call stores its inputs whether or not it has power.
            finder_.add_argument(instruction_, *writer_.input, attempt_.end - 1);
            return "sets it in each scan";
        }
        if (!flow_.in && !copies_when_false()) {
            finder_.add_way_to(site_);
            return flow_.seen ? "has no power" : "has not been scanned lately";
        }
        return examine_powered_writer();
    }

    std::vector<Reason> take_reasons() { return std::move(finder_.reasons); }

  private:
    [[nodiscard]] std::string name_of(std::uint32_t site) const {
        const ladder::Executable& executable = index_.executable;
        const ladder::Site& gate = executable.sites[site];
        const ladder::WrittenInstruction* written = index_.at_site(site);
        return fmt::format(
            "{} in {}",
            quote_logic(written == nullptr ? executable.text_at(gate.place) : written->source()),
            executable.describe_rung(gate.rung));
    }

    // Whether the writer calls an EnableInFalse routine, after which it copies its outputs.
    [[nodiscard]] bool copies_when_false() const {
        const ladder::Site& site = index_.executable.sites[site_];
        for (std::uint32_t pc = site.begin; pc < site.end; ++pc) {
            const ladder::Op& op = index_.executable.code.ops[pc];
            if (op.code == ladder::Opcode::call_add_on && op.when == ladder::when::rung_false) {
                return true;
            }
        }
        return false;
    }

    std::string examine_powered_writer() {
        using ladder::Effect;
        const Effect effect =
            instruction_.row == nullptr ? Effect::other : instruction_.row->effect;
        if (effect == Effect::energizes || effect == Effect::latches) {
            if (subject_.value == "1") { // It came on before the history starts.
                finder_.add_way_to(site_);
                return "has power";
            }
            return "is true, so something after it turned the bit off";
        }
        if (writer_.mention->parameter != nullptr) {
            finder_.add_argument(instruction_, *writer_.mention->operand, attempt_.end - 1);
            return "sets it";
        }
        if (effect == Effect::times || effect == Effect::counts) {
            finder_.add_way_to(site_);
            return "has power" + progress();
        }
        finder_.add_sources(instruction_, subject_, flow_.moment);
        past_.go_to(attempt_.end);
        const bool was_overwritten =
            subject_.shape.scalar() != ladder::Scalar::none &&
            ladder::format_value(past_.session.controller().memory().data(), subject_.extent.begin,
                                 subject_.shape) != subject_.value;
        return fmt::format("{}{}", instruction_.row == nullptr ? "ran" : "has power",
                           was_overwritten ? ", and something after it changed the value" : "");
    }

    // A COUNTER has its ACC and PRE where a TIMER does.
    std::string progress() {
        using ladder::structures::Timer;
        const auto timer = finder_.value_of(instruction_, *writer_.mention, attempt_.end);
        if (!timer) {
            return {};
        }
        const auto member = [&](ladder::Address offset) {
            return ladder::load<std::int32_t>(
                &past_.session.controller().memory()[(timer->extent.begin + offset) / 8]);
        };
        return fmt::format(": ACC is {}, and PRE is {}", member(ladder::offset_of(&Timer::acc)),
                           member(ladder::offset_of(&Timer::pre)));
    }

    Rewinder& past_;
    const ladder::CrossReference& index_;
    const ladder::Use& writer_;
    const ladder::WrittenInstruction& instruction_;
    const ObservedValue& subject_;
    const Attempt& attempt_;
    std::uint32_t site_;
    const SiteFlow& flow_;
    ReasonFinder finder_;
};

WriterFinding explain_connection(Rewinder& past, const ladder::CrossReference& index,
                                 const ladder::WrittenInstruction& connection, Moment moment) {
    const std::vector<SiteFlow> no_flows;
    ReasonFinder finder(past, index, no_flows, moment);
    finder.add_reads(connection, connection.span, moment);
    return {{"a parameter connection sets it", std::move(finder.reasons)}, true};
}

} // namespace

bool is_worth_explaining(const ladder::Use& use, const Question& question) {
    using ladder::Effect;
    const ladder::WrittenInstruction& writer = *use.instruction;
    if (use.input) {
        return question.is_unchanged || question.is_from_outside;
    }
    if (use.by_message) { // Every message with a Transaction record may write every buffer.
        return question.is_unchanged && (question.is_subject || !use.is_possible);
    }
    if (!question.is_subject && !question.is_unchanged &&
        !(question.is_from_outside && question.is_off)) {
        return false;
    }
    if (writer.is_assignment()) {
        const std::string_view source = writer.source();
        const bool clears = ladder::trim(source.substr(source.find(":=") + 2)) == "0";
        return !question.is_off || !clears;
    }
    if (writer.add_on != nullptr) { // What it passes by reference is written by the logic inside.
        return use.kind == ladder::AccessKind::write && question.is_unchanged;
    }
    if (writer.row == nullptr) {
        return question.is_unchanged;
    }
    if (question.is_off && writer.row->turns_bit_on) {
        return true;
    }
    const bool cannot_help = writer.row->effect == Effect::latches ||
                             (question.is_off && (writer.row->effect == Effect::unlatches ||
                                                  writer.row->id == ladder::Mnemonic::res ||
                                                  writer.row->id == ladder::Mnemonic::clr));
    return question.is_unchanged && !cannot_help && (question.is_subject || question.is_off);
}

std::string name_instruction(const ladder::Executable& executable,
                             const ladder::WrittenInstruction& instruction,
                             std::optional<ladder::Address> instance) {
    LogicPlace place = place_of_rung(executable, *instruction.rung);
    const ladder::Scope& scope =
        *executable.routines[executable.rungs[*instruction.rung].routine].scope;
    if (instance && scope.instance != nullptr) {
        place.instance = name_at(executable.symbols, *instance, *scope.instance);
    }
    return fmt::format("{} in {}", quote_logic(instruction.source()), place.text());
}

WriterFinding explain_writer(Rewinder& past, const ladder::CrossReference& index,
                             const ladder::Use& writer, const ObservedValue& subject) {
    const ladder::Executable& executable = index.executable;
    if (!writer.instruction->rung) {
        return explain_connection(past, index, *writer.instruction, subject.read_at);
    }
    const std::string name = name_instruction(executable, *writer.instruction, writer.instance);
    const Gates gates = gates_of(index, writer);
    std::optional<Attempt> attempt =
        last_attempt(past, writer, gates.all, subject.extent, subject.read_at);
    if (!attempt && !gates.left_out_calls.empty()) {
        return {{fmt::format("{} is not scanned, because {} is left out of this run", name,
                             name_instruction(executable, *gates.left_out_calls.front()))}};
    }
    if (!attempt && !writer.calls.empty()) {
        return {{name + " has not been scanned lately"}};
    }
    if (!attempt) { // Its contacts are judged by the values that they would see.
        attempt = Attempt{.flows = std::vector<SiteFlow>(executable.sites.size())};
    }
    WriterExaminer examiner(past, index, writer, subject, *attempt);
    const std::string outcome =
        attempt->gate ? examiner.examine_gate(*attempt->gate) : examiner.examine_writer();
    return {{fmt::format("{} {}", name, outcome), examiner.take_reasons()},
            attempt->flows[writer.instruction->sites.front()].seen && !attempt->gate};
}

} // namespace rungtime::tools
