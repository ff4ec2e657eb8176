// Finds every instruction that uses some bits of tag memory. It goes by address, so it sees through
// aliases, members and bits. It follows each call of an Add-On Instruction into its logic, and each
// MSG to its data.
#pragma once

#include "ladder/analysis/accesses.hpp"
#include "ladder/analysis/written_logic.hpp"

#include <deque>

namespace rungtime::ladder {

// One operand's use of the bits that were asked about. It points into its CrossReference.
struct Use {
    const WrittenInstruction* instruction = nullptr;
    const Mention* mention = nullptr;
    AccessKind kind = AccessKind::read;
    bool is_possible = false; // It uses the bits only with some values, or what it does is unknown.
    bool by_message = false;  // The mention is a MESSAGE, whose settings name the bits.
    // If the mention is an instance, and the bits are an input: the operand that the call stores.
    std::optional<std::size_t> input;
    // Inside an Add-On Instruction: the calls that led there, outermost first, and the instance.
    std::vector<const WrittenInstruction*> calls;
    std::optional<Address> instance;

    [[nodiscard]] bool writes() const { return kind != AccessKind::read; }
    // Whether the instruction, and each call that leads to it, was compiled.
    [[nodiscard]] bool runs() const;
};

struct Uses {
    std::vector<Use> all;    // In the project's order. A call comes before the uses inside it.
    bool is_complete = true; // False if the search reached one of its limits.
};

// Where one call puts an Add-On Instruction's instance, or an InOut parameter.
struct Placement {
    Footprint instance;
    Footprint argument;
};

class CrossReference {
  public:
    // Calls within calls can multiply without end, so a search stops at these.
    static constexpr std::size_t most_uses = 100'000;
    static constexpr std::size_t most_called_operands = 5'000'000;

    // It reads all of the logic once. The executable must outlive this.
    explicit CrossReference(const Executable& project);

    // The uses of any of those bits.
    [[nodiscard]] Uses uses_of(const std::vector<Footprint>& wanted) const;
    // Where the pointer of an Add-On Instruction points, in each call that programs can lead to.
    [[nodiscard]] std::vector<Placement> placements_of(PointerId pointer) const;
    // The JSR and FOR instructions that name the routine, or the calls of its Add-On Instruction.
    [[nodiscard]] std::vector<const WrittenInstruction*> callers_of(std::uint32_t routine) const;

    [[nodiscard]] std::span<const WrittenInstruction> of_routine(std::uint32_t routine) const {
        return routines_[routine].instructions;
    }
    // Null for EXIT, and for a statement that was left out.
    [[nodiscard]] const WrittenInstruction* at_site(std::uint32_t site) const {
        return by_site_[site];
    }
    // The name of the program that makes the copy for a connection of parameters.
    [[nodiscard]] std::string_view program_of(const WrittenInstruction& connection) const;

    const Executable& executable;
    const Accesses accesses;

  private:
    class Search;
    void take_accesses(WrittenInstruction& instruction) const;
    void add_connections();

    std::vector<WrittenRoutine> routines_;
    std::multimap<const Scope*, std::uint32_t> routines_by_scope_;
    std::vector<const WrittenInstruction*> by_site_;
    std::vector<WrittenInstruction> connections_;
    std::deque<std::string> connection_texts_; // These two are in the same order.
    std::vector<std::string_view> connection_programs_;
};

} // namespace rungtime::ladder
