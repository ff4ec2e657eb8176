// How generated code and C++ call each other.
//
// Generated code follows the System V convention of Linux and macOS. Windows has Microsoft's, which
// passes arguments in rcx, rdx and r8, also preserves rsi, rdi and xmm6 to xmm15, and needs 32
// bytes of stack left free for the function that is called. The functions here convert between the
// two. Generated code must not use xmm6 to xmm15, because they are not saved.
#pragma once

#define XBYAK_NO_OP_NAMES
#include <xbyak/xbyak.h>

#include <algorithm>
#include <array>
#include <cstdint>

namespace rungtime::runtime::x64::convention {

// The platform layer's CMake file for the system says which convention C++ follows.
#ifdef RUNGTIME_MICROSOFT_CONVENTION
inline constexpr bool is_microsoft = true;
#else
inline constexpr bool is_microsoft = false;
#endif

inline const Xbyak::Reg64 first_argument{Xbyak::Operand::RDI};
inline const Xbyak::Reg64 second_argument{Xbyak::Operand::RSI};
inline const Xbyak::Reg64 third_argument{Xbyak::Operand::RDX};

// The registers that a function must leave as it found them. Their number must be even, for the
// stack to stay aligned.
inline constexpr std::array preserved = {Xbyak::Operand::RBX, Xbyak::Operand::RBP,
                                         Xbyak::Operand::R12, Xbyak::Operand::R13,
                                         Xbyak::Operand::R14, Xbyak::Operand::R15};

// Emits the start of a function that C++ calls with two arguments. It saves the registers, puts the
// arguments in `first_argument` and `second_argument`, and aligns the stack to 16 bytes.
inline void emit_entry(Xbyak::CodeGenerator& code) {
    if constexpr (is_microsoft) {
        code.push(code.rdi);
        code.push(code.rsi);
        code.mov(first_argument, code.rcx);
        code.mov(second_argument, code.rdx);
    }
    for (const auto each : preserved) {
        code.push(Xbyak::Reg64(each));
    }
    code.push(code.rax); // It aligns the stack.
}

// Emits the return from such a function.
inline void emit_return(Xbyak::CodeGenerator& code) {
    code.pop(code.rax);
    std::for_each(preserved.rbegin(), preserved.rend(),
                  [&](auto each) { code.pop(Xbyak::Reg64(each)); });
    if constexpr (is_microsoft) {
        code.pop(code.rsi);
        code.pop(code.rdi);
    }
    code.ret();
}

// Emits a call of a C++ function. The arguments must be in place, and the stack aligned to 16
// bytes. The result is in rax. The function must be noexcept, because no system can unwind the
// stack through generated code.
template <typename Result, typename... Arguments>
void emit_call(Xbyak::CodeGenerator& code, Result (*function)(Arguments...) noexcept) {
    static_assert(sizeof...(Arguments) <= 3);
    constexpr std::uint32_t free_bytes = 32;
    if constexpr (is_microsoft) {
        code.mov(code.r8, third_argument);
        code.mov(code.rdx, second_argument);
        code.mov(code.rcx, first_argument);
        code.sub(code.rsp, free_bytes);
    }
    code.mov(code.rax, reinterpret_cast<std::uintptr_t>(function));
    code.call(code.rax);
    if constexpr (is_microsoft) {
        code.add(code.rsp, free_bytes);
    }
}

} // namespace rungtime::runtime::x64::convention
