// The part of ReasonFinder that follows the series and branches of a rung.
#include "ladder/languages/rungs/parser.hpp"
#include "tools/workbench/debug/reasons.hpp"
#include "tools/workbench/search/logic_place.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

namespace rungtime::tools {

// Examines the rung of one site, as far as that site.
class ReasonFinder::RungReader {
  public:
    RungReader(ReasonFinder& finder, std::uint32_t site)
        : finder_(finder), executable_(finder.executable_), site_(site),
          rung_(executable_.rungs[executable_.sites[site].rung]), text_(rung_.source->text) {}

    void add_tests() {
        const ladder::Series series = ladder::parse_rung(text_);
        const std::vector<const ladder::Call*> calls = ladder::calls_in(series);
        for (std::uint32_t site = rung_.first_site; site < site_; ++site) {
            tests_.emplace(calls[site - rung_.first_site], examine(site));
        }
        std::vector<const ladder::RungElement*> upstream;
        find_upstream(series, *calls[site_ - rung_.first_site], upstream);
        for (const ladder::RungElement* element : upstream) {
            collect(*element, finder_.flows_[site_].in);
        }
        if (const SiteFlow& start = finder_.flows_[rung_.first_site]; start.seen && !start.in) {
            add_zone();
        }
    }

  private:
    // A rung starts with no power only after an MCR that had none, or in prescan.
    void add_zone() {
        const std::optional<std::uint32_t> mcr = mcr_above(executable_, site_);
        if (!mcr) {
            return;
        }
        const std::uint32_t rung = executable_.sites[*mcr].rung;
        const SiteFlow& flow = finder_.flows_[*mcr];
        if (flow.seen && !flow.in && finder_.flows_[executable_.rungs[rung].first_site].in) {
            finder_.reasons.push_back(
                {fmt::format("it lies in an MCR zone that is off, because MCR() in {} has no power",
                             executable_.describe_rung(rung))});
            RungReader(finder_, *mcr).add_tests();
        }
    }

    struct Test {
        bool is_condition = false; // It is a contact or a comparison.
        bool passes = true;
        std::vector<ObservedValue> inputs;
    };

    // Collects the elements through which power must flow to reach `target`, and says whether
    // `target` is in the series at all.
    static bool find_upstream(const ladder::Series& series, const ladder::Call& target,
                              std::vector<const ladder::RungElement*>& upstream) {
        const std::size_t before = upstream.size();
        for (const ladder::RungElement& element : series) {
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

    Test examine(std::uint32_t site) {
        const ladder::WrittenInstruction& call = *finder_.index_.at_site(site);
        const ladder::Instruction* row = call.row;
        const SiteFlow& flow = finder_.flows_[site];
        Test test{row != nullptr && row->form != ladder::Form::lbl &&
                      (row->look == ladder::Look::contact || row->look == ladder::Look::test_box),
                  !flow.in || flow.out};
        if (call.add_on != nullptr && !test.passes) {
            if (auto enable =
                    finder_.parameter_of(call, "EnableOut", finder_.moment_of(site + 1))) {
                test.inputs = {std::move(*enable)};
            }
        } else if (test.is_condition || !test.passes) {
            test.inputs = finder_.inputs_of(call, call.span, finder_.moment_of(site));
            test.passes = flow.in ? test.passes : would_pass(call, finder_.moment_of(site));
        }
        return test;
    }

    // A condition that follows a false one did not run, so it is evaluated here. One that cannot be
    // evaluated counts as passing.
    bool would_pass(const ladder::WrittenInstruction& call, Moment moment) {
        using ladder::Mnemonic;
        static constexpr auto relations =
            std::to_array<std::string_view>({"=", "<>", "<", "<=", ">", ">="});
        const ladder::Instruction& row = *call.row;
        const auto operand = [&](std::size_t i) { return call.operands[i].of(text_); };
        std::string condition = row.id == Mnemonic::afi ? "0" : "1";
        if (row.form == ladder::Form::compare) {
            const std::size_t relation = static_cast<std::size_t>(row.op) -
                                         static_cast<std::size_t>(ladder::Operator::equal);
            condition = fmt::format("{} {} {}", operand(0), relations.at(relation), operand(1));
        } else if (row.effect == ladder::Effect::examines_bit || row.id == Mnemonic::cmp) {
            condition = fmt::format("{}({})", row.id == Mnemonic::xio ? "NOT " : "", operand(0));
        } else if (row.id == Mnemonic::lim) {
            condition = fmt::format("({0} <= {1} AND {1} <= {2}) OR ({0} > {2} AND ({0} <= {1} OR "
                                    "{1} <= {2}))",
                                    operand(0), operand(1), operand(2));
        }
        finder_.past_.go_to(moment);
        runtime::Inspector& inspector = finder_.past_.session.inspector;
        try {
            return inspector.holds(
                inspector.compile(condition, ladder::whole(condition), finder_.scope_of(call)));
        } catch (const std::runtime_error&) {
            return true;
        }
    }

    [[nodiscard]] bool passes(const ladder::RungElement& element) const {
        return element.legs.empty()
                   ? tests_.at(&element.call).passes
                   : std::ranges::any_of(element.legs,
                                         [&](const ladder::Series& leg) { return passes(leg); });
    }

    [[nodiscard]] bool passes(const ladder::Series& series) const {
        return std::ranges::all_of(series,
                                   [&](const ladder::RungElement& each) { return passes(each); });
    }

    // Adds the tests in the element that passed, if `powered`, and otherwise those that blocked.
    void collect(const ladder::RungElement& element, bool powered) {
        if (passes(element) != powered) {
            return;
        }
        if (element.legs.empty() && (tests_.at(&element.call).is_condition || !powered)) {
            finder_.reasons.push_back(
                {fmt::format("{} {}", quote_logic(element.call.span.of(text_)),
                             powered ? "passed" : "blocked"),
                 tests_.at(&element.call).inputs});
        }
        for (const ladder::Series& leg : element.legs) {
            for (std::size_t i = 0; i < leg.size() && passes(leg) == powered; ++i) {
                collect(leg[i], powered);
            }
        }
    }

    ReasonFinder& finder_;
    const ladder::Executable& executable_;
    std::uint32_t site_;
    const ladder::RungInfo& rung_;
    std::string_view text_;
    std::map<const ladder::Call*, Test> tests_; // Of each instruction before the site.
};

void ReasonFinder::add_rung_tests(std::uint32_t site) { RungReader(*this, site).add_tests(); }

} // namespace rungtime::tools
