// Finds out what last became of an instruction that could write a value: it was scanned, or one of
// its gates kept it from that.
#pragma once

#include "tools/workbench/debug/gates.hpp"
#include "tools/workbench/debug/rewinder.hpp"

namespace rungtime::tools {

// One occasion on which the scan came to the writer, or turned away from it.
struct Attempt {
    std::optional<Gate> gate;    // What kept it from being scanned, if anything did.
    std::vector<SiteFlow> flows; // By site. They hold for the rung of the writer, or of the gate.
    Moment end = 0;              // Just after the writer.
    bool is_elsewhere = false;   // Its subscripts selected other bits.
};

// The attempt that came nearest to writing `bits`, in the last scan before `moment` that had any.
// Inside an Add-On Instruction only the calls of `writer` count. Nothing if there was none lately.
std::optional<Attempt> last_attempt(Rewinder& past, const ladder::Use& writer,
                                    const std::vector<Gate>& gates, const Extent& bits,
                                    Moment moment);

} // namespace rungtime::tools
