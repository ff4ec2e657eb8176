// Words the two kinds of step in an explanation: what changed a value, and what became of an
// instruction that could have changed it.
#pragma once

#include "tools/workbench/debug/changes.hpp"
#include "tools/workbench/debug/reasons.hpp"

namespace rungtime::tools {

// One line of an explanation, and the reasons that stand below it.
struct Finding {
    std::string line;
    std::vector<Reason> reasons;
};

// change_finding.cpp

// `uses` are those of the subject.
Finding explain_change(Rewinder& past, const ladder::CrossReference& index, const Change& change,
                       const ObservedValue& subject, const ladder::Uses& uses);

// writer_finding.cpp

// What is known of a value when its writers are chosen.
struct Question {
    bool is_subject = false; // It is what was asked about, and not one of its causes.
    bool is_unchanged = false;
    bool is_from_outside = false; // Its last change was made by prescan, or not by logic at all.
    bool is_off = false;          // It is a bit, and 0.
};

// Whether what became of the writer helps to say why the value is what it is. A bit that is off is
// explained by all that could turn it on.
bool is_worth_explaining(const ladder::Use& use, const Question& question);

// What the writer, which must be one that runs, last did before the subject was read.
struct WriterFinding : Finding {
    bool was_scanned = false;
};
WriterFinding explain_writer(Rewinder& past, const ladder::CrossReference& index,
                             const ladder::Use& writer, const ObservedValue& subject);

// "OTE(Open) in Valve/Logic, rung 2 of Inlet". `instance` is the address of the instance that runs
// it, if it is in an Add-On Instruction.
std::string name_instruction(const ladder::Executable& executable,
                             const ladder::WrittenInstruction& instruction,
                             std::optional<ladder::Address> instance = std::nullopt);

} // namespace rungtime::tools
