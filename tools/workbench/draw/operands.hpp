// Works out what a drawing shows of each operand: its name, kind, value and description.
#pragma once

#include "ladder/analysis/descriptions.hpp"
#include "ladder/syntax/call.hpp"
#include "tools/workbench/draw/layout.hpp"

namespace rungtime::tools {

// One operand, as a contact, a coil or a row of a box shows it.
struct ShownOperand {
    std::string name; // The instruction's name for it, such as "Preset".
    std::string text; // Empty for a preset whose value is shown in its place.
    std::string value;
    ladder::OperandDescription description;
    bool is_main = false; // What the instruction acts on. Its description stands above the box.
    OperandArea area;     // With no position yet.
};

// The operands of one routine's instructions. Its arguments must outlive it.
class OperandReader {
  public:
    OperandReader(const ladder::Executable& executable, const ladder::Scope& scope,
                  const Live& live)
        : executable_(executable), scope_(scope), live_(live) {}

    // `call` lies in `text`. JSR's count of inputs is left out, as is what Studio 5000 only shows.
    [[nodiscard]] std::vector<ShownOperand> operands(const ladder::Call& call,
                                                     std::string_view text) const;

    // The status bits of the instruction's timer, counter, control or message, such as DN. Empty if
    // no values are shown.
    [[nodiscard]] std::vector<ShownOperand> status_bits(const ladder::Call& call,
                                                        std::string_view text) const;

    // The full name of the routine that an instruction with this first operand calls, or "".
    [[nodiscard]] std::string routine_called(std::string_view instruction,
                                             std::string_view first_operand) const;

    // The live value of a tag. Empty if it has none to show, or no values are shown.
    [[nodiscard]] std::string value_of(std::string_view tag) const;

  private:
    [[nodiscard]] std::vector<std::string> operand_names(const ladder::Call& call,
                                                         std::string_view text) const;
    void describe(ShownOperand& operand) const;

    const ladder::Executable& executable_;
    const ladder::Scope& scope_;
    const Live& live_;
};

} // namespace rungtime::tools
