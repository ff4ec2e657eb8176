// How each instruction looks: a contact, a coil or a box, with its operands and their values.
#pragma once

#include "ladder/languages/rungs/parser.hpp"
#include "tools/workbench/draw/figure.hpp"
#include "tools/workbench/draw/operands.hpp"

namespace rungtime::tools {

// Makes the figure of each instruction in one rung. `executable` and `live` must outlive it.
class Symbols {
  public:
    Symbols(const ladder::Executable& executable, std::uint32_t rung, const Live& live);

    // Call it for each of the rung's instructions, in order. Text wider than `room` is wrapped. The
    // figure has one area.
    Figure figure(const ladder::Call& call, int room);

  private:
    [[nodiscard]] Figure symbol(const ladder::Call& call, const ladder::Instruction& row,
                                int room) const;
    [[nodiscard]] Figure box(const ladder::Call& call, int room) const;

    const ladder::Executable& executable_;
    const ladder::RungInfo& rung_;
    const Live& live_;
    OperandReader reader_;
    std::string_view text_;
    std::uint32_t next_site_;
    Live::Flow flow_;      // Through the instruction that is being drawn.
    bool current_ = false; // The debugger runs that instruction next.
};

} // namespace rungtime::tools
