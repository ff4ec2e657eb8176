// Data types, with the byte layout that a Logix controller gives them.
#pragma once

#include "ladder/model.hpp"
#include "ladder/source/name.hpp"
#include "ladder/types/scalar.hpp"

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace rungtime::ladder {

struct Type;

// Whether a member of a function block is one of its inputs or outputs.
enum class Pin : std::uint8_t { none, input, output };

// A type, or an array of it with up to three dimensions. The last subscript varies fastest.
struct Shape {
    const Type* type = nullptr;
    std::array<std::uint32_t, 3> dimensions{};

    [[nodiscard]] bool is_array() const { return dimensions[0] != 0; }
    [[nodiscard]] std::size_t rank() const;    // The number of dimensions.
    [[nodiscard]] std::uint64_t count() const; // Its elements, or 1 if it is no array.
    [[nodiscard]] std::uint64_t bits() const;  // Its size. An array takes whole 32-bit words.
    // Its size, rounded up to whole bytes. Use it only for a shape that has a place in memory.
    [[nodiscard]] std::size_t bytes() const { return static_cast<std::size_t>((bits() + 7) / 8); }
    [[nodiscard]] Scalar scalar() const; // None for an array or a structure.
    [[nodiscard]] bool is_string() const;
    [[nodiscard]] Shape element() const { return {type}; }
    [[nodiscard]] std::string name() const; // Such as "DINT[3,5]".
    bool operator==(const Shape&) const = default;
};

// One member of a structure.
struct Member {
    std::string name;
    Shape shape;
    Address offset = 0;  // In bits, from the start of the structure.
    bool hidden = false; // Tools do not show it.
    model::Access access = model::Access::read_write;
    Pin pin = Pin::none;
    bool overlay = false;     // It names bits of another member, and takes no room of its own.
    std::string_view initial; // A predefined type's default value.
    const std::vector<model::Data>* defaults = nullptr; // An Add-On Instruction's default data.
};

// An atomic type or a structure. Sizes and alignments are in bits.
struct Type {
    enum class Origin : std::uint8_t {
        predefined, // Every Logix project has it.
        declared,   // The file declares it, as it does a user-defined type (UDT).
        add_on,     // The instance of an Add-On Instruction.
        described,  // Known from a tag's Decorated data, which leaves out padding and overlays.
        inferred,   // Known only from how logic uses it.
    };

    std::string name;
    Origin origin = Origin::predefined;
    Scalar scalar = Scalar::none;
    std::uint32_t bits = 0;
    std::uint32_t alignment = 32;
    std::uint32_t capacity = 0; // The characters that a string holds; 0 for other types.
    std::uint32_t depth = 0;    // How deeply structures nest in it.
    bool has_defaults = false;  // Some member, at any depth, has a default value.
    bool has_mistake = false;   // It, or a member's type, is unknown or wrongly declared.
    std::vector<Member> members;
    NameMap<std::size_t> member_index;

    // The member with that name, in any letter case, or null.
    [[nodiscard]] const Member* find(std::string_view member) const;
};

constexpr Address string_data_offset = 32; // A string is a DINT LEN, then SINT DATA[capacity].

// Lays out a structure as a controller does. Add the members in order, and then call `finish`.
class StructureBuilder {
  public:
    // Before version 27, controllers aligned 64-bit members to four bytes only.
    StructureBuilder(Type& type, bool aligns_64_bits);

    // Adds a member at the next free offset. BOOLs are packed into a hidden member, their host. In
    // a UDT that is a SINT, which only neighbouring BOOLs share. In an Add-On Instruction it is a
    // DINT, which all share.
    void add(Member member);

    // Adds a member that names bits of an earlier one, at the offset that it has.
    void add_overlay(Member member);

    // Adds a member of a predefined structure, at the offset that its member table gave it. A BOOL
    // is an overlay.
    void add_at_offset(Member member);

    // The size so far, without padding at the end.
    [[nodiscard]] std::uint64_t bits() const { return end_; }

    // Pads the type to its alignment, and marks it as a string if it has just LEN and DATA.
    void finish();

  private:
    void place(Member member);
    void record(Member member);

    Type& type_;
    bool aligns_64_bits_;
    std::uint64_t end_ = 0;
    Address next_bit_ = 0;
    std::uint32_t bits_left_ = 0;
};

} // namespace rungtime::ladder
