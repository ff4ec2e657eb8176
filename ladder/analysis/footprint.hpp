// The bits that an operand may use. With a computed subscript they need not lie together:
// Tank[i].Level is one member of every element, and none of the members in between.
#pragma once

#include "ladder/analysis/operand_access.hpp"

#include <map>
#include <optional>
#include <vector>

namespace rungtime::ladder {

// `size` bits from `begin`, repeated as each computed subscript says, and cut off at `limit`.
// Addresses count from the pointer `base`, as those of a BitRange do.
struct Footprint {
    static constexpr std::uint32_t unknown = BitRange::open_end; // As a size, a limit or a count.

    // A computed subscript, which selects one of `count` places that are `stride` bits apart.
    struct Subscript {
        std::uint32_t stride = 0;
        std::uint32_t count = 0;
    };

    PointerId base = 0;
    Address begin = 0;
    Address size = 0;
    Address limit = unknown;           // The end of its tag.
    std::vector<Subscript> subscripts; // Outermost first.
    bool is_partial = false;           // How much of `size` is used is known only at run time.

    // Whether only some of the bits are used, and which is known only at run time.
    [[nodiscard]] bool is_bound() const { return is_partial || !subscripts.empty(); }
    // From its first bit to its last.
    [[nodiscard]] BitRange range() const;
    [[nodiscard]] bool overlaps(const Footprint& other) const;
    // Where it starts with the subscripts that bring it closest to `address`, without passing it.
    [[nodiscard]] Address start_before(Address address) const;

    // Makes it a run of that many bits, or of any number as far as the end of its tag.
    void make_run(std::optional<std::uint64_t> bits);
    // The same bits, if the pointer `base` points at `argument`.
    [[nodiscard]] Footprint within(const Footprint& argument) const;
};

// Gives the footprints of the operands of some bytecode, by following each subscript pointer back
// to its array. The symbols and the code must outlive it.
class FootprintFinder {
  public:
    FootprintFinder(const Symbols& symbols, const Code& code) : symbols_(symbols), code_(code) {}

    // Notes where the operation leaves its pointer. Call it for each one, in order, after asking
    // about its operands.
    void follow(const Op& op);

    [[nodiscard]] Footprint element(const Operand& operand) const;
    // From the operand's element to the end of its array.
    [[nodiscard]] Footprint rest_of_array(const Operand& operand) const;

  private:
    const Symbols& symbols_;
    const Code& code_;
    std::map<PointerId, Footprint> selected_; // What each subscript pointer may point at.
};

// The bits in `length` elements, if that is known. COP and its like take a negative length as 0.
std::optional<std::uint64_t> copied_bits(std::optional<std::int64_t> length,
                                         std::uint32_t element_bits);

// The value of an operand that is a whole number in the code's constants.
std::optional<std::int64_t> constant_value(const Code& code, const Operand& operand);

} // namespace rungtime::ladder
