// Takes the sine, the cosine and powers from Windows's C library, in the place of MinGW's own.
// windows.cmake has the linker make that change.
//
// MinGW's sine and cosine are the x87 instructions, which lose digits near multiples of pi and for
// large angles. Its power multiplies repeatedly if the exponent is whole, and rounds each time.

namespace rungtime::io::platform {

// The loader fills in these pointers.
extern double (*const system_sin)(double) __asm__("__imp_sin");
extern double (*const system_cos)(double) __asm__("__imp_cos");
extern double (*const system_pow)(double, double) __asm__("__imp_pow");

double sine(double angle) __asm__("__wrap_sin");
double cosine(double angle) __asm__("__wrap_cos");
double power(double base, double exponent) __asm__("__wrap_pow");
// The compiler calls this where it sees both functions of one angle.
void sine_and_cosine(double angle, double* sin, double* cos) __asm__("__wrap_sincos");

double sine(double angle) { return system_sin(angle); }

double cosine(double angle) { return system_cos(angle); }

double power(double base, double exponent) { return system_pow(base, exponent); }

void sine_and_cosine(double angle, double* sin, double* cos) {
    *sin = system_sin(angle);
    *cos = system_cos(angle);
}

} // namespace rungtime::io::platform
