// What one operation reads and writes through its operands. accesses.hpp applies these rules to a
// whole project before it runs, and the debugger to each operation as it runs.
#pragma once

#include "ladder/instructions/instruction_table.hpp"

#include <optional>

namespace rungtime::ladder {

// A write need not happen in every scan. `read_write` means that the old value may matter too.
enum class AccessKind : std::uint8_t { read, write, read_write };

// Bits of tag memory if `base` is 0. Otherwise they are counted from that pointer, and lie in
// whichever instance or InOut parameter an Add-On Instruction is called with.
struct BitRange {
    static constexpr Address open_end = UINT32_MAX; // The end of a tag that only the caller knows.

    PointerId base = 0;
    Address begin = 0;
    Address end = 0;

    bool operator==(const BitRange&) const = default;
};

// What an instruction may do to the tag in its operand at `index` of the row's parameters. Nothing
// if that operand takes no tag.
std::optional<AccessKind> access_for(const Instruction& row, std::size_t index);

// What the operation may do to its operand at `index`.
AccessKind access_to(const Code& code, const Op& op, std::size_t index);

// The bits that an operand covers, if it starts at `begin` from the pointer `base`. A run of
// elements may reach to the end of its tag.
inline BitRange range_of(const Symbols& symbols, const Operand& operand, PointerId base,
                         Address begin) {
    if (!operand.block) {
        return {base, begin, begin + operand.bits};
    }
    return {base, begin, base == 0 ? symbols.end_of_tag(begin) : BitRange::open_end};
}

// For an operation that is being run: calls `visit(BitRange, bool is_bound)` with each range of tag
// memory that it may write. `address_of(operand)` must give where an operand lies at this moment.
void for_each_written_range(const Symbols& symbols, const Code& code, const Op& op,
                            const auto& address_of, const auto& visit) {
    if (op.code == Opcode::point) { // The logic that is called does the writing.
        return;
    }
    for (const Operand& operand : code.operands_of(op)) {
        if (operand.written) {
            visit(range_of(symbols, operand, 0, address_of(operand)), operand.block);
        }
    }
}

} // namespace rungtime::ladder
