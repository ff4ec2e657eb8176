// Finds which instructions and conditions decided what another one did, and the values that they
// saw.
#pragma once

#include "tools/workbench/debug/gates.hpp"
#include "tools/workbench/debug/rewinder.hpp"
#include "tools/workbench/debug/why.hpp"

namespace rungtime::tools {

// An instruction that mattered, and the tags that it read.
struct Reason {
    std::string text;
    std::vector<ObservedValue> inputs;
};

// The value of the probe's tag where the session stands. Of an array or a structure it shows
// `most_parts`. Throws runtime::InspectionError.
ObservedValue observe(Session& session, const runtime::Probe& probe, const ladder::Scope* scope,
                      std::size_t most_parts);

// Collects reasons. Ask for them in the order in which they ran, which saves running the past
// again.
class ReasonFinder {
  public:
    // `flows` are by site. An instruction that has none is judged by the values at `moment`.
    ReasonFinder(Rewinder& past, const ladder::CrossReference& index,
                 const std::vector<SiteFlow>& flows, Moment moment)
        : past_(past), index_(index), executable_(index.executable), flows_(flows),
          moment_(moment) {}

    // The conditions around the site. In a rung, the tests that let power through to it, or else
    // those that stop it.
    void add_way_to(std::uint32_t site);
    // What a condition or a loop of Structured Text decided.
    void add_condition(const Gate& gate);
    // The tags that the instruction reads within that part of its text.
    void add_reads(const ladder::WrittenInstruction& instruction, Span within, Moment moment);
    // The tags that it read to write `written`. A COP's source is the part that went there.
    void add_sources(const ladder::WrittenInstruction& instruction, const ObservedValue& written,
                     Moment moment);
    // Those in the subscripts of what it writes.
    void add_subscripts(const ladder::WrittenInstruction& instruction, Moment moment);
    // What a call of an Add-On Instruction copies between that operand and its parameter.
    void add_argument(const ladder::WrittenInstruction& call, std::size_t operand, Moment moment);

    // The value of a tag that the instruction names, with the values of its subscripts filled in.
    std::optional<ObservedValue> value_of(const ladder::WrittenInstruction& instruction,
                                          const ladder::Mention& mention, Moment moment);

    std::vector<Reason> reasons;

  private:
    class RungReader;
    void add_rung_tests(std::uint32_t site);
    [[nodiscard]] const ladder::Scope*
    scope_of(const ladder::WrittenInstruction& instruction) const;
    [[nodiscard]] Moment moment_of(std::uint32_t site) const;
    std::vector<ObservedValue> inputs_of(const ladder::WrittenInstruction& instruction, Span within,
                                         Moment moment);
    std::vector<ObservedValue> copied_to(const ladder::WrittenInstruction& copy,
                                         const ObservedValue& written, Moment moment);
    std::optional<ObservedValue> parameter_of(const ladder::WrittenInstruction& call,
                                              std::string_view parameter, Moment moment);

    Rewinder& past_;
    const ladder::CrossReference& index_;
    const ladder::Executable& executable_;
    const std::vector<SiteFlow>& flows_;
    Moment moment_;
};

} // namespace rungtime::tools
