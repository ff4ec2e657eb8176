// Machine code for contacts, coils, one-shots, timers and counters. Contacts and coils compute the
// rung condition without a branch, because the processor cannot predict a plant's inputs.
#include "runtime/native/x64/generator.hpp"

#include "ladder/instructions/counting.hpp"
#include "ladder/instructions/timing.hpp"

namespace rungtime::runtime::x64 {
namespace {

using ladder::offset_of;
using ladder::structures::Counter;
using ladder::structures::Timer;

// Offsets in bytes. A TIMER's EN, TT and DN share one byte.
constexpr std::size_t timer_status = offset_of(&Timer::status) / 8;
constexpr std::size_t timer_bits = offset_of(&Timer::en) / 8;
constexpr std::size_t timer_pre = offset_of(&Timer::pre) / 8;
constexpr std::size_t timer_acc = offset_of(&Timer::acc) / 8;

// A bit's mask within its byte.
constexpr std::uint32_t mask_of(Address bit) { return 1U << (bit % 8); }

// The functions that generated code calls, which do the same work as for the interpreter.
template <auto step>
[[gnu::flatten]] void run_timer(std::uint8_t* tag, bool rung, Time now) noexcept {
    step(ladder::view_as<Timer>(tag), rung, now);
}

template <bool up> [[gnu::flatten]] void run_counter(std::uint8_t* tag) noexcept {
    const auto counter = ladder::view_as<Counter>(tag);
    if constexpr (up) {
        ladder::count_by(counter, counter.cu() ? 0 : 1);
    } else {
        ladder::count_by(counter, counter.cd() ? 0 : -1);
    }
}

} // namespace

Generator::Plan Generator::plan_bits() const {
    if (op().code == Opcode::enter_add_on || op().code == Opcode::leave_add_on) {
        return {&Generator::add_on_boundary};
    }
    const ladder::Instruction* row = ladder::instruction_of(op().code);
    if (row == nullptr || op().count == 0 || operand(0).constant) {
        return {};
    }
    switch (row->id) {
    case Mnemonic::xic:
    case Mnemonic::xio: return {&Generator::contact, true};
    case Mnemonic::ote:
    case Mnemonic::otl:
    case Mnemonic::otu: return {&Generator::coil, true};
    case Mnemonic::ons:
    case Mnemonic::osr:
    case Mnemonic::osf: return {&Generator::one_shot};
    case Mnemonic::ton:
    case Mnemonic::tof:
    case Mnemonic::rto: return {&Generator::timer};
    case Mnemonic::ctu:
    case Mnemonic::ctd: return {&Generator::counter};
    case Mnemonic::res: return {&Generator::reset};
    default: return {};
    }
}

// Gives the address of an operand's first byte. The code that it emits may overwrite rdx.
Xbyak::RegExp Generator::locate(const Operand& operand) {
    if (operand.base == 0) {
        return memory + (operand.address / 8);
    }
    mov(rdx, field(offsetof(Context, pointers)));
    mov(edx, ptr[rdx + (sizeof(Pointer) * operand.base) + offsetof(Pointer, address)]);
    shr(edx, 3);
    return memory + rdx + (operand.address / 8);
}

// Gives the place of a BOOL, or of the bit `further` bits after it. May overwrite rcx and rdx.
Generator::Bit Generator::locate_bit(const Operand& operand, Address further) {
    Operand moved = operand;
    moved.address += further;
    if (operand.base == 0 || is_instance_[operand.base]) {
        return {locate(moved), static_cast<std::uint8_t>(moved.address % 8)};
    }
    mov(rdx, field(offsetof(Context, pointers)));
    mov(ecx, ptr[rdx + (sizeof(Pointer) * operand.base) + offsetof(Pointer, address)]);
    add(ecx, moved.address);
    mov(edx, ecx);
    shr(edx, 3);
    and_(ecx, 7);
    return {memory + rdx};
}

// Loads the bit into bit 0 of `to`. The higher bits are left with other data.
void Generator::load_bit(const Reg32& to, const Bit& bit) {
    movzx(to, byte[bit.byte]);
    if (!bit.number) {
        shr(to, cl);
    } else if (*bit.number != 0) {
        shr(to, *bit.number);
    }
}

// Stores `value`, which must be 0 or 1, in the bit. Overwrites r8d.
void Generator::store_bit(const Bit& bit, const Reg32& value) {
    const auto rotate = [&](bool back) {
        if (!bit.number) {
            back ? rol(r8b, cl) : ror(r8b, cl);
        } else if (*bit.number != 0) {
            back ? rol(r8b, *bit.number) : ror(r8b, *bit.number);
        }
    };
    movzx(r8d, byte[bit.byte]);
    rotate(false);
    and_(r8d, ~1U);
    or_(r8d, value);
    rotate(true);
    mov(byte[bit.byte], r8b);
}

// The rung stays true only if bit 0 of `condition` is set.
void Generator::narrow_rung(const Reg32& condition) {
    if (rung_state_ == Rung::true_and_implied) {
        mov(rung, condition);
        and_(rung, 1);
    } else {
        and_(rung, condition);
    }
    rung_state_ = Rung::in_register;
}

void Generator::contact() {
    load_bit(eax, locate_bit(operand(0)));
    if (is(Mnemonic::xio)) {
        not_(eax);
    }
    narrow_rung(eax);
}

void Generator::coil() {
    const Bit bit = locate_bit(operand(0));
    settle_rung();
    if (is(Mnemonic::ote)) {
        store_bit(bit, rung);
        return;
    }
    mov(eax, rung);
    if (!bit.number) {
        shl(eax, cl);
    } else if (*bit.number != 0) {
        shl(eax, *bit.number);
    }
    if (is(Mnemonic::otl)) {
        or_(byte[bit.byte], al);
    } else {
        not_(eax);
        and_(byte[bit.byte], al);
    }
}

void Generator::one_shot() {
    const Bit storage = locate_bit(operand(0));
    settle_rung();
    load_bit(eax, storage);
    store_bit(storage, rung);
    if (is(Mnemonic::osf)) {
        mov(esi, rung);
        xor_(esi, 1);
        and_(eax, esi);
    } else {
        not_(eax);
        and_(eax, rung);
    }
    if (is(Mnemonic::ons)) {
        narrow_rung(eax);
    } else {
        store_bit(locate_bit(operand(1)), eax);
    }
}

// EnableIn and EnableOut are the first two bits of every instance.
void Generator::add_on_boundary() {
    if (op().code == Opcode::leave_add_on) {
        load_bit(rung, locate_bit(operand(0), 1));
        and_(rung, 1);
        rung_state_ = Rung::in_register;
        return;
    }
    const Xbyak::RegExp enables = locate(operand(0));
    settle_rung();
    movzx(eax, byte[enables]);
    and_(eax, ~3U);
    lea(ecx, ptr[rung.cvt64() + rung.cvt64() * 2]);
    or_(eax, ecx);
    mov(byte[enables], al);
}

// TON and RTO on a false rung are done in line. Otherwise the code calls the interpreter's own
// timing function, unless PRE or ACC is negative, which is a fault.
void Generator::timer() {
    const Xbyak::Reg64& tag = convention::first_argument;
    Label runs;
    Label done;
    settle_rung();
    lea(tag, ptr[locate(operand(0))]);
    if (!is(Mnemonic::tof)) {
        const std::uint32_t cleared = mask_of(offset_of(&Timer::en)) |
                                      mask_of(offset_of(&Timer::tt)) |
                                      (is(Mnemonic::ton) ? mask_of(offset_of(&Timer::dn)) : 0);
        test(rung, rung);
        jnz(runs, T_SHORT);
        and_(byte[tag + timer_bits], ~cleared & 0xFFU);
        if (is(Mnemonic::ton)) {
            mov(ptr[tag + timer_acc], rung); // The rung is 0 here.
        }
        jmp(done, T_SHORT);
    }
    L(runs);
    mov(eax, ptr[tag + timer_pre]);
    or_(eax, ptr[tag + timer_acc]);
    js(side_exit());
    mov(convention::second_argument.cvt32(), rung);
    mov(convention::third_argument, field(offsetof(Context, now)));
    if (is(Mnemonic::ton)) {
        convention::emit_call(*this, run_timer<ladder::time_on_delay>);
    } else if (is(Mnemonic::tof)) {
        convention::emit_call(*this, run_timer<ladder::time_off_delay>);
    } else {
        convention::emit_call(*this, run_timer<ladder::time_retentive>);
    }
    L(done);
}

// Counts on a true rung, and then copies the rung to CU or CD.
void Generator::counter() {
    const bool up = is(Mnemonic::ctu);
    const Address last_rung = up ? offset_of(&Counter::cu) : offset_of(&Counter::cd);
    Label counted;
    settle_rung();
    test(rung, rung);
    jz(counted, T_SHORT);
    lea(convention::first_argument, ptr[locate(operand(0))]);
    convention::emit_call(*this, up ? &run_counter<true> : &run_counter<false>);
    L(counted);
    store_bit({locate(operand(0)) + (last_rung / 8), static_cast<std::uint8_t>(last_rung % 8)},
              rung);
}

// A COUNTER and a CONTROL have the two words that RES clears at the same offsets as a TIMER.
void Generator::reset() {
    const Xbyak::RegExp structure = locate(operand(0));
    xor_(eax, eax);
    mov(ptr[structure + timer_status], eax);
    mov(ptr[structure + timer_acc], eax);
}

} // namespace rungtime::runtime::x64
