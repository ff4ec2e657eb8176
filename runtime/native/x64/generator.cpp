// The entry to generated code, its exits, its calls of handlers, and the loop over the operations.
#include "runtime/native/x64/generator.hpp"

#include "io/platform/memory/memory.hpp"

#include <algorithm>

namespace rungtime::runtime::x64 {
namespace {

namespace when = ladder::when;

// More than any operation's code takes. Pages that stay unused cost nothing.
constexpr std::size_t most_bytes_per_operation = 256;
// Xbyak slows down when many labels are pending, so side exits are emitted in batches.
constexpr std::size_t side_exits_per_batch = 256;

// The size is in whole pages, because on Windows Xbyak takes the memory from the heap. Whatever
// shared a page with the code would become read-only with it.
std::size_t room_for_code(std::size_t operations) {
    constexpr std::size_t page = 4096;
    return ((operations * most_bytes_per_operation / page) + 3) * page;
}

bool is_jump(Opcode code) {
    return code == Opcode::jump || code == Opcode::jump_unless || code == Opcode::loop_test ||
           code == Opcode::file_begin || code == Opcode::file_next;
}

// Copies the state that generated code keeps in registers to where the interpreter keeps it.
void to_cpu(const Context& context) {
    Conditions& conditions = context.thread->conditions;
    conditions.branch_in = context.branch_in;
    conditions.branch_out = context.branch_out;
    conditions.rung = context.rung != 0;
    context.cpu->rungs_left = context.rungs_left;
}

void from_cpu(Context& context) {
    const Conditions& conditions = context.thread->conditions;
    context.branch_in = conditions.branch_in;
    context.branch_out = conditions.branch_out;
    context.rung = conditions.rung ? 1 : 0;
    context.rungs_left = context.cpu->rungs_left;
}

} // namespace

Generator::Generator(const ladder::Executable& executable)
    : CodeGenerator(room_for_code(executable.code.ops.size()), Xbyak::DontSetProtectRWE),
      entries_(executable.code.ops.size()), executable_(executable),
      is_instance_(executable.symbols.pointers) {
    setDefaultJmpNEAR(true);
    if (executable.code.ops.size() > many_operations) {
        io::platform::prefer_huge_pages(getCode(), maxSize_);
    }
    for (const ladder::Scope& scope : executable.symbols.add_ons) {
        is_instance_[scope.base] = true;
    }
    emit_frame();
    find_targets();
    const std::vector<Op>& ops = executable.code.ops;
    const Opcode zone = ladder::opcode_of(Mnemonic::mcr);
    auto routine = executable.routines.begin();
    for (pc_ = 0; pc_ < ops.size(); ++pc_) {
        for (; routine != executable.routines.end() && routine->begin == pc_; ++routine) {
            has_zones_ = std::any_of(&ops[routine->begin], &ops[routine->end - 1],
                                     [&](const Op& each) { return each.code == zone; });
        }
        emit_operation();
    }
    emit_side_exits();
    is_target_ = {};
    setProtectModeRE();
}

// clang's sanitizer would look before the generated code for a signature, and there is none.
#ifdef __clang__
[[clang::no_sanitize("function")]]
#endif
void Generator::run(Cpu& cpu) const {
    if (const std::uint32_t entry = entries_[cpu.thread.pc]; entry != 0) {
        Context shared{.memory = cpu.memory,
                       .pointers = cpu.thread.pointers.data(),
                       .thread = &cpu.thread,
                       .now = cpu.now,
                       .watchdog = cpu.watchdog,
                       .cpu = &cpu,
                       .code = this};
        from_cpu(shared);
        getCode<void (*)(Context*, const void*)>()(&shared, getCode() + entry);
        to_cpu(shared);
    }
}

// Runs one operation in the interpreter. Gives the code to go on at, or null for the next
// operation's.
const void* Generator::call_handler(Context& context, std::uint32_t pc) noexcept {
    Cpu& cpu = *context.cpu;
    to_cpu(context);
    cpu.execute(pc);
    from_cpu(context);
    const Generator& code = *context.code;
    if (cpu.stop != Cpu::Stop::none) {
        return code.leave_;
    }
    cpu.thread.pc = cpu.next;
    if (cpu.thread.overflowed || code.entries_[cpu.next] == 0) {
        return code.leave_;
    }
    return cpu.next == pc + 1 ? nullptr : code.getCode() + code.entries_[cpu.next];
}

// Emits the function `void (Context*, const void* entry)` that `run` calls, and the three routines
// that all operations share: `leave_at_`, `leave_` and `handler_`.
void Generator::emit_frame() {
    const auto load = [&] {
        mov(branch_in, field(offsetof(Context, branch_in)));
        mov(branch_out, field(offsetof(Context, branch_out)));
        mov(rung, field(offsetof(Context, rung)));
        mov(rungs_left, field(offsetof(Context, rungs_left)));
    };
    const auto store = [&] {
        mov(field(offsetof(Context, branch_in)), branch_in);
        mov(field(offsetof(Context, branch_out)), branch_out);
        mov(field(offsetof(Context, rung)), rung);
        mov(field(offsetof(Context, rungs_left)), rungs_left);
    };
    convention::emit_entry(*this);
    mov(context, convention::first_argument);
    mov(memory, field(offsetof(Context, memory)));
    load();
    jmp(convention::second_argument);

    leave_at_ = getCurr();
    mov(rax, field(offsetof(Context, thread)));
    mov(ptr[rax + offsetof(Thread, pc)], esi);
    leave_ = getCurr();
    store();
    convention::emit_return(*this);

    handler_ = getCurr();
    store();
    push(rax);
    mov(convention::first_argument, context);
    convention::emit_call(*this, call_handler);
    pop(rcx);
    load();
    test(rax, rax);
    ret();
}

// Marks the operations that a jump leads to.
void Generator::find_targets() {
    const std::vector<Op>& ops = executable_.code.ops;
    is_target_.resize(ops.size() + 1);
    for (const Op& each : ops) {
        if (is_jump(each.code) && each.when != 0) {
            is_target_[each.argument] = true;
        }
    }
}

void Generator::emit_operation() {
    const bool starts_rung = op().code == Opcode::rung;
    const auto waiting = ahead_.find(pc_);
    if (waiting != ahead_.end() || is_target_[pc_] || starts_rung) {
        if (!starts_rung) {
            settle_rung();
        } else if (side_exits_.size() >= side_exits_per_batch) {
            Label over;
            jmp(over);
            emit_side_exits();
            L(over);
        }
        rung_state_ = Rung::in_register;
        entries_[pc_] = static_cast<std::uint32_t>(getSize());
    }
    if (waiting != ahead_.end()) {
        L(waiting->second);
        ahead_.erase(waiting);
    }
    const std::uint8_t scans = op().when & when::scanning;
    if (scans == 0) {
        return;
    }
    Plan plan = plan_flow();
    plan = plan.emit != nullptr ? plan : plan_bits();
    plan = plan.emit != nullptr ? plan : plan_numbers();
    if (scans == when::rung_false) {
        settle_rung();
        test(rung, rung);
        jnz(label_at(pc_ + 1));
        use_handler();
        return;
    }
    if (scans == when::rung_true && !(plan.needs_no_guard && has_no_subscripts())) {
        guard();
    }
    (this->*(plan.emit != nullptr ? plan.emit : &Generator::use_handler))();
}

// Emits a jump, taken on a false rung, over this operation and all those after it that run only on
// a true rung.
void Generator::guard() {
    if (rung_is_true()) {
        return;
    }
    const std::vector<Op>& ops = executable_.code.ops;
    false_until_ = std::max(false_until_, pc_);
    while ((ops[false_until_].when & when::rung_false) == 0 && false_until_ + 1 < ops.size()) {
        ++false_until_;
    }
    test(rung, rung);
    jz(label_at(false_until_));
    rung_state_ = Rung::true_in_register;
}

Generator::Label& Generator::label_at(std::uint32_t pc) { return ahead_[pc]; }

// The label of the current operation's side exit.
const Generator::Label& Generator::side_exit() {
    if (side_exits_.empty() || side_exits_.back().pc != pc_) {
        side_exits_.push_back({.pc = pc_, .rung_is_true = rung_is_true()});
    }
    return side_exits_.back().label;
}

void Generator::emit_side_exits() {
    for (SideExit& each : side_exits_) {
        L(each.label);
        if (each.yields) {
            xor_(rungs_left, rungs_left);
        } else if (each.rung_is_true) {
            mov(rung, 1);
        }
        mov(esi, each.pc);
        jmp(leave_at_);
    }
    side_exits_.clear();
}

// Makes sure that the `rung` register holds the rung condition.
void Generator::settle_rung() {
    if (rung_state_ == Rung::true_and_implied) {
        mov(rung, 1);
        rung_state_ = Rung::true_in_register;
    }
}

bool Generator::has_no_subscripts() const {
    return std::ranges::all_of(std::span(executable_.code.operands).subspan(op().first, op().count),
                               [](const Operand& each) {
                                   return each.base == 0 ||
                                          each.base >= ladder::first_add_on_pointer;
                               });
}

// Emits a call of the interpreter's handler, for an operation that has no code of its own.
void Generator::use_handler() {
    Label go_on;
    settle_rung();
    mov(convention::second_argument.cvt32(), pc_);
    call(handler_);
    jz(go_on, T_SHORT);
    jmp(rax);
    L(go_on);
    rung_state_ = Rung::in_register;
    if (pc_ + 1 < entries_.size()) {
        entries_[pc_ + 1] = static_cast<std::uint32_t>(getSize());
    }
}

} // namespace rungtime::runtime::x64
