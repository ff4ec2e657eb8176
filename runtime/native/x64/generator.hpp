// Translates each operation into x86-64 code. generator.cpp has the entry and the exits, flow.cpp
// the control flow, bits.cpp the contacts, coils, timers and counters, and numbers.cpp the
// arithmetic.
//
// An operation's code changes nothing until it knows that it has the common case. On an overflow, a
// NaN or a fault it takes a side exit, and the interpreter runs that same operation from its start.
#pragma once

#include "ladder/instructions/instruction_table.hpp"
#include "runtime/controller/cpu.hpp"
#include "runtime/native/native_code.hpp"
#include "runtime/native/x64/calling_convention.hpp"

#include <deque>
#include <map>
#include <optional>

namespace rungtime::runtime::x64 {

using ladder::Mnemonic;
using ladder::Op;
using ladder::Opcode;
using ladder::Operand;
using ladder::Scalar;

// Beyond this many operations, the code outgrows the processor's instruction cache and TLB.
constexpr std::size_t many_operations = 50'000;

class Generator;

// The state that generated code reaches through its `context` register. While that code runs, the
// first four members are kept in registers.
struct Context {
    std::uint64_t branch_in;
    std::uint64_t branch_out;
    std::uint32_t rung;
    std::uint32_t rungs_left;
    std::uint8_t* memory;
    Pointer* pointers;
    Thread* thread;
    Time now;
    Duration watchdog;
    Cpu* cpu;
    const Generator* code;
};

// Generates all the code in its constructor, which throws Xbyak::Error if it gets no executable
// memory.
class Generator final : public NativeCode, private Xbyak::CodeGenerator {
  public:
    explicit Generator(const ladder::Executable& executable);
    void run(Cpu& cpu) const override;

  private:
    using Label = Xbyak::Label;
    using Reg32 = Xbyak::Reg32;
    using Emit = void (Generator::*)();

    // How the operation at `pc_` is done. Without a function, the interpreter's handler is called.
    struct Plan {
        Emit emit = nullptr;
        bool needs_no_guard = false; // Its code does the right thing on a false rung too.
    };

    // What is known of the rung condition at this point of the code. When it is `true_and_implied`,
    // the register has not been written yet.
    enum class Rung : std::uint8_t { in_register, true_in_register, true_and_implied };

    // A few instructions, out of the main path, that return to C++ at the operation `pc`.
    struct SideExit {
        Label label;
        std::uint32_t pc = 0;
        bool rung_is_true = false;
        bool yields = false; // The task has used up its rungs.
    };

    // generator.cpp
    static const void* call_handler(Context& context, std::uint32_t pc) noexcept;
    void emit_frame();
    void find_targets();
    void emit_operation();
    void emit_side_exits();
    void guard();
    Label& label_at(std::uint32_t pc);
    const Label& side_exit();
    void settle_rung();
    void use_handler();

    // flow.cpp
    [[nodiscard]] Plan plan_flow() const;
    void nothing() {}
    void fetch_ahead();
    void start_rung();
    void branch();
    void set_rung();
    void jump();
    void jump_unless();
    void loop_test();
    void index();
    void point();
    void go_to_target();

    // bits.cpp
    // Where a BOOL lies.
    struct Bit {
        Xbyak::RegExp byte;
        std::optional<std::uint8_t>
            number; // Within the byte. If it is not known here, it is in cl.
    };
    [[nodiscard]] Plan plan_bits() const;
    Xbyak::RegExp locate(const Operand& operand);
    Bit locate_bit(const Operand& operand, Address further = 0);
    void load_bit(const Reg32& to, const Bit& bit);
    void store_bit(const Bit& bit, const Reg32& value);
    void narrow_rung(const Reg32& condition);
    void contact();
    void coil();
    void one_shot();
    void add_on_boundary();
    void timer();
    void counter();
    void reset();

    // numbers.cpp
    [[nodiscard]] Plan plan_numbers() const;
    void load_integer(const Reg32& to, const Operand& operand);
    void load_real(const Xbyak::Xmm& to, const Operand& operand);
    void compare_operands(std::size_t a, std::size_t b);
    void set_if(ladder::Operator relation, const Xbyak::Reg8& to);
    void comparison();
    void limit();
    void test_value();
    void compute_truth();
    void compute_integer();
    void compute_real();
    void store_integer(bool has_carry);

    // The operation that is being translated.
    [[nodiscard]] const Op& op() const { return executable_.code.ops[pc_]; }
    [[nodiscard]] const Operand& operand(std::size_t i) const {
        return executable_.code.operands[op().first + i];
    }
    [[nodiscard]] bool is(Mnemonic id) const { return op().code == ladder::opcode_of(id); }
    [[nodiscard]] bool rung_is_true() const { return rung_state_ != Rung::in_register; }
    // A pointer that a subscript sets is stale on a false rung, and must not be followed then.
    [[nodiscard]] bool has_no_subscripts() const;
    [[nodiscard]] Xbyak::Address field(std::size_t offset) const { return ptr[context + offset]; }

    // The calling convention preserves all of these.
    const Xbyak::Reg64& memory = rbx;
    const Xbyak::Reg64& context = r12;
    const Reg32& rung = ebp; // 0 or 1.
    const Reg32& rungs_left = r13d;
    const Xbyak::Reg64& branch_in = r14;
    const Xbyak::Reg64& branch_out = r15;

    std::vector<std::uint32_t> entries_; // For each operation, where its code can be entered, or 0.
    const std::uint8_t* leave_ = nullptr;    // Returns to C++, with the context up to date.
    const std::uint8_t* leave_at_ = nullptr; // The same, with the operation's number in esi.
    const std::uint8_t* handler_ = nullptr;  // Calls `call_handler`.

    // These serve only while generating.
    const ladder::Executable& executable_;
    std::uint32_t pc_ = 0;
    Rung rung_state_ = Rung::in_register;
    bool has_zones_ = false;        // The routine has an MCR, so a rung may start false.
    std::uint32_t false_until_ = 0; // A rung that is false here skips to this operation.
    std::size_t fetched_ = 0;       // The code up to this offset has a prefetch instruction.
    std::vector<bool> is_target_;
    std::vector<bool> is_instance_;        // By pointer. Such a pointer is always on a whole byte.
    std::map<std::uint32_t, Label> ahead_; // The labels of later operations, by their numbers.
    std::deque<SideExit> side_exits_;
};

} // namespace rungtime::runtime::x64
