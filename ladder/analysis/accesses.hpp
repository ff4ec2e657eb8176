// What a project's logic reads, writes and calls, worked out from its bytecode without running it.
// Aliases, members and letter case are already resolved there, so this sees through them.
//
// Temporaries are left out, and so is the effect of arithmetic on the status flags, which Op::flags
// gives. So is logic that was not compiled: hidden_logic.hpp says what that might do.
#pragma once

#include "ladder/analysis/footprint.hpp"
#include "ladder/bytecode/executable.hpp"

#include <span>
#include <vector>

namespace rungtime::ladder {

// One operand's use of some bits of a tag.
//
// Logic inside an Add-On Instruction uses bits behind the instruction's pointers. Each call also
// has an access to the whole of the instance and of each InOut argument, from its `point`.
struct Access {
    Footprint bits;
    AccessKind kind = AccessKind::read;
    std::uint8_t operand = 0; // Its index among the operation's operands.
    std::uint32_t pc = 0;
    std::uint32_t site = no_site; // A connection between program parameters has none.

    [[nodiscard]] bool writes() const { return kind != AccessKind::read; }
};

// What a MSG may use between scans, apart from its MESSAGE tag.
struct MessageAccess {
    enum class Part : std::uint8_t {
        data,     // A buffer, source or destination.
        request,  // A member of a Transaction record that says what to send.
        status,   // The record's TransStat.
        progress, // Any other member that the message fills in.
    };
    Footprint bits;
    AccessKind kind = AccessKind::read;
    Part part = Part::data;
    std::uint32_t message = 0; // Indexes Executable::messages.
};

struct RoutineCall {
    std::uint32_t pc = 0;
    std::optional<std::uint32_t> caller; // None for a program's entry code.
    std::uint32_t callee = 0;            // Both index Executable::routines.
};

class Accesses {
  public:
    // It takes one pass over the bytecode. The executable must outlive this.
    explicit Accesses(const Executable& executable);

    // These are in the order of the operations, and then of their operands.
    [[nodiscard]] std::span<const Access> all() const { return accesses_; }
    [[nodiscard]] std::span<const Access> of_operation(std::uint32_t pc) const {
        return between(pc, pc + 1);
    }
    [[nodiscard]] std::span<const Access> of_site(std::uint32_t site) const {
        return between(executable_.sites[site].begin, executable_.sites[site].end);
    }

    [[nodiscard]] std::span<const MessageAccess> of_messages() const { return message_accesses_; }
    [[nodiscard]] std::span<const RoutineCall> calls() const { return calls_; }

    // The tag in which the access starts. Behind a pointer it is a parameter or a local tag of the
    // Add-On Instruction whose logic makes the access. Null for a status flag, and for what a
    // caller does behind the callee's pointers.
    [[nodiscard]] const Tag* tag_of(const Access& access) const;

  private:
    [[nodiscard]] std::span<const Access> between(std::uint32_t begin, std::uint32_t end) const;
    void add_operations();
    void add_message(std::uint32_t index);
    void add_modbus_data(std::uint32_t index);

    const Executable& executable_;
    std::vector<Access> accesses_;
    std::vector<MessageAccess> message_accesses_;
    std::vector<RoutineCall> calls_;
};

} // namespace rungtime::ladder
