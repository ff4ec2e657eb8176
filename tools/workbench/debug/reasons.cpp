// Parses the rung again, so that each reason quotes its instruction and operands as they are
// written.
#include "tools/workbench/debug/reasons.hpp"

#include "ladder/analysis/operand_access.hpp"
#include "ladder/languages/rungs/parser.hpp"
#include "ladder/syntax/expression.hpp"
#include "ladder/types/format.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools {
namespace {

using ladder::Call;
using ladder::Mnemonic;
using ladder::RungElement;

// Examines one rung as it was at one moment. The session must be at that moment.
class RungReader {
  public:
    RungReader(Session& session, std::vector<SiteFlow> flows, std::uint32_t site, Moment moment)
        : session_(session), executable_(session.controller().executable()),
          flows_(std::move(flows)), site_(site),
          rung_(executable_.rungs[executable_.sites[site].rung]),
          routine_(executable_.routines[rung_.routine]), text_(rung_.source->text),
          moment_(moment) {}

    std::vector<Reason> reasons(bool powered) {
        const ladder::Site& site = executable_.sites[site_];
        if (routine_.is_text()) {
            add_statement(ladder::span_of(site.place));
            return std::move(reasons_);
        }
        const ladder::Series series = ladder::parse_rung(text_);
        calls_ = ladder::calls_in(series);
        const Call& target = *calls_[site_ - rung_.first_site];
        std::vector<const RungElement*> upstream;
        find_upstream(series, target, upstream);
        for (const RungElement* element : upstream) {
            collect(*element, powered);
        }
        if (Reason own{fmt::format("{} read", target.span.of(text_)), inputs_of(target, false)};
            powered && !own.inputs.empty()) {
            reasons_.push_back(std::move(own));
        }
        return std::move(reasons_);
    }

  private:
    // Collects the elements through which power must flow to reach `target`, and says whether
    // `target` is in the series at all.
    static bool find_upstream(const ladder::Series& series, const Call& target,
                              std::vector<const RungElement*>& upstream) {
        const std::size_t before = upstream.size();
        for (const RungElement& element : series) {
            if (&element.call == &target ||
                std::ranges::any_of(element.legs, [&](const ladder::Series& leg) {
                    return find_upstream(leg, target, upstream);
                })) {
                return true;
            }
            upstream.push_back(&element);
        }
        upstream.resize(before);
        return false;
    }

    [[nodiscard]] std::uint32_t site_of(const Call& call) const {
        return rung_.first_site +
               static_cast<std::uint32_t>(std::ranges::find(calls_, &call) - calls_.begin());
    }

    [[nodiscard]] bool is_test(const Call& call) const {
        const ladder::Instruction* row = executable_.sites[site_of(call)].instruction;
        return row != nullptr && row->form != ladder::Form::lbl &&
               (row->look == ladder::Look::contact || row->look == ladder::Look::test_box);
    }

    // A condition that follows a false one did not run, so it is evaluated here. One that cannot be
    // evaluated counts as passing.
    bool passes(const Call& call) {
        const SiteFlow& flow = flows_[site_of(call)];
        const ladder::Instruction* row = executable_.sites[site_of(call)].instruction;
        if (flow.in || !is_test(call)) {
            return !flow.in || flow.out;
        }
        static constexpr auto relations =
            std::to_array<std::string_view>({"=", "<>", "<", "<=", ">", ">="});
        const auto operand = [&](std::size_t i) { return call.operands[i].of(text_); };
        std::string condition = row->id == Mnemonic::afi ? "0" : "1";
        if (row->form == ladder::Form::compare) {
            const std::size_t relation = static_cast<std::size_t>(row->op) -
                                         static_cast<std::size_t>(ladder::Operator::equal);
            condition = fmt::format("{} {} {}", operand(0), relations.at(relation), operand(1));
        } else if (row->effect == ladder::Effect::examines_bit || row->id == Mnemonic::cmp) {
            condition = fmt::format("{}({})", row->id == Mnemonic::xio ? "NOT " : "", operand(0));
        }
        try {
            return session_.inspector.holds(
                session_.inspector.compile(condition, ladder::whole(condition), routine_.scope));
        } catch (const std::runtime_error&) {
            return true;
        }
    }

    bool passes(const RungElement& element) {
        return element.legs.empty()
                   ? passes(element.call)
                   : std::ranges::any_of(element.legs,
                                         [&](const ladder::Series& leg) { return passes(leg); });
    }

    bool passes(const ladder::Series& series) {
        return std::ranges::all_of(series,
                                   [&](const RungElement& element) { return passes(element); });
    }

    // Adds the tests in the element that passed, if `powered`, and otherwise those that blocked.
    void collect(const RungElement& element, bool powered) {
        if (passes(element) != powered) {
            return;
        }
        if (element.legs.empty() && (is_test(element.call) || !powered)) {
            reasons_.push_back(
                {fmt::format("{} {}", element.call.span.of(text_), powered ? "passed" : "blocked"),
                 inputs_of(element.call, true)});
            const ladder::Instruction* row = executable_.sites[site_of(element.call)].instruction;
            if (row != nullptr && row->effect == ladder::Effect::examines_bit &&
                !reasons_.back().inputs.empty()) {
                // The rung may have changed the bit since its contact read it.
                reasons_.back().inputs.front().value =
                    powered == (row->id == Mnemonic::xic) ? "1" : "0";
            }
        }
        for (const ladder::Series& leg : element.legs) {
            for (std::size_t i = 0; i < leg.size() && passes(leg) == powered; ++i) {
                collect(leg[i], powered);
            }
        }
    }

    void add_inputs(const ladder::Expression& expression, Moment read_at,
                    std::vector<ObservedValue>& inputs) {
        for (const ladder::Expression* reference : ladder::references_in(expression)) {
            const runtime::Probe probe =
                session_.inspector.compile(text_, *reference, routine_.scope);
            const runtime::Location at = session_.inspector.locate(probe);
            const bool constant = probe.is_tag() && probe.snippet.tag->source != nullptr &&
                                  probe.snippet.tag->source->constant;
            inputs.push_back(
                {probe.text, ladder::format_value(at.memory, at.address, at.shape, 4),
                 constant ? Extent{}
                          : Extent{at.address,
                                   at.address + static_cast<ladder::Address>(at.shape.bits())},
                 read_at});
        }
    }

    // The tags that the instruction reads. A condition read them when it was last scanned.
    std::vector<ObservedValue> inputs_of(const Call& call, bool is_condition) {
        using enum ladder::Role;
        const std::uint32_t site = site_of(call);
        const ladder::Instruction* row = executable_.sites[site].instruction;
        std::vector<ObservedValue> inputs;
        std::size_t count = call.operands.size();
        if (row != nullptr && row->form == ladder::Form::jsr &&
            count > 1) { // JSR's remaining operands are outputs.
            count = 2 + static_cast<std::size_t>(ladder::parse_number(call.operands[1].of(text_))
                                                     .value_or(ladder::Literal{})
                                                     .integer);
        }
        for (std::size_t i = row == nullptr ? 1 : 0; i < count; ++i) {
            const ladder::Role role =
                row != nullptr && i < row->parameters.size() ? row->parameters[i].role : number;
            const bool reads = (row == nullptr || i >= row->parameters.size() ||
                                ladder::access_for(*row, i) == ladder::AccessKind::read) &&
                               role != optional_structure;
            try {
                if (reads && (row == nullptr || row->form != ladder::Form::sbr)) {
                    add_inputs(
                        ladder::parse_expression(text_, call.operands[i], ladder::Dialect::ladder),
                        is_condition && flows_[site].seen ? flows_[site].moment : moment_, inputs);
                }
            } catch (const std::runtime_error&) { // NOLINT(bugprone-empty-catch)
                // An operand that cannot be read explains nothing.
            }
        }
        return inputs;
    }

    // Adds the tags on the right of an assignment in Structured Text.
    void add_statement(Span span) {
        Reason reason{fmt::format("{} read", span.of(text_))};
        try {
            const std::size_t sign = text_.find(":=", span.begin);
            if (sign < span.end) {
                const auto value = static_cast<std::uint32_t>(
                    sign + (text_.substr(sign).starts_with(":=]") ? 3 : 2));
                ladder::Lexer lexer(text_, {value, span.end}, ladder::Dialect::structured_text);
                add_inputs(ladder::parse_expression(lexer), moment_, reason.inputs);
            }
        } catch (const std::runtime_error&) { // NOLINT(bugprone-empty-catch)
                                              // The statement goes on in another line.
        }
        if (!reason.inputs.empty()) {
            reasons_.push_back(std::move(reason));
        }
    }

    Session& session_;
    const ladder::Executable& executable_;
    std::vector<SiteFlow> flows_;
    std::uint32_t site_;
    const ladder::RungInfo& rung_;
    const ladder::RoutineInfo& routine_;
    std::string_view text_;
    Moment moment_;
    std::vector<const Call*> calls_;
    std::vector<Reason> reasons_;
};

} // namespace

std::vector<Reason> reasons_for(Session& session, std::vector<SiteFlow> flows, std::uint32_t site,
                                Moment moment, bool powered) {
    return RungReader(session, std::move(flows), site, moment).reasons(powered);
}

} // namespace rungtime::tools
