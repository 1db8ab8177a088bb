#include <math.h>

#include "operands.h"

/* Exponents near 1, near the ends of the range, near their halves, or anywhere. */
OPAQUE uint64_t encoding(int exponent_bits, int fraction_bits) {
  uint32_t choice = next(), top = (1 << exponent_bits) - 1;
  uint32_t centres[8] = {top / 2, top / 2, top / 2, top / 2 + fraction_bits, 0, top / 4, top, next()};
  uint32_t reach = choice & 8 ? 63 : choice & 16 ? 3 : 0;
  uint64_t head = choice >> 31 << exponent_bits | ((centres[choice & 7] + (choice >> 8 & reach) - reach / 2) & top);
  return head << fraction_bits | pattern() >> (64 - fraction_bits);
}

OPAQUE double any_double(void) { return (union { uint64_t bits; double value; }){encoding(11, 52)}.value; }
OPAQUE float any_float(void) { return (union { uint32_t bits; float value; }){encoding(8, 23)}.value; }

/* IEEE 754 leaves a NaN's sign and payload open. */
OPAQUE void note_double(double value) {
  uint64_t bits = (union { double value; uint64_t bits; }){value}.bits;
  note(bits << 1 > 0x7ffull << 53 ? 1 : bits);
}

OPAQUE void note_float(float value) {
  uint32_t bits = (union { float value; uint32_t bits; }){value}.bits;
  note(bits << 1 > 0xffu << 24 ? 1 : bits);
}

#define TRY(type, noting, expression)                          \
  for (int i = 0; i < SAMPLES; i++) {                          \
    type a = any_##type(), b = any_##type(), c = any_##type(); \
    uint64_t n = pattern();                                    \
    noting(expression);                                        \
  }                                                            \
  report(#type " " #expression)

#define TRY_ALL(type, suffix)                                                                           \
  TRY(type, note_##type, a + b);                                                                        \
  TRY(type, note_##type, a - b);                                                                        \
  TRY(type, note_##type, a * b);                                                                        \
  TRY(type, note_##type, a / b);                                                                        \
  TRY(type, note_##type, __builtin_sqrt##suffix(n & 7 ? __builtin_fabs##suffix(a) : a));                \
  TRY(type, note_##type, __builtin_fma##suffix(a, b, c));                                               \
  TRY(type, note_##type, __builtin_fma##suffix(a, b, -(a * b)));                                        \
  TRY(type, note_##type, n & 1 ? __builtin_copysign##suffix(a, 1) : -b);                                \
  TRY(type, note, (a < b) + 2 * (a <= b) + 4 * (a == b) + 8 * (a != a) + 16 * !!isunordered(a, b));     \
  TRY(type, note_##type, n & 1 ? (type)n : (type)(int64_t)n);                                           \
  TRY(type, note_##type, n & 1 ? (type)(uint32_t)n : (type)(int32_t)n);                                 \
  TRY(type, note, a > -9e18 && a < 9e18 ? (uint64_t)(int64_t)a : a > 0 && a < 18e18 ? (uint64_t)a : 0); \
  TRY(type, note, a > -2e9 && a < 2e9 ? (uint32_t)(int32_t)a : a > 0 && a < 4e9 ? (uint32_t)a : 0)

int main(void) {
  TRY_ALL(float, f);
  TRY_ALL(double, );
  TRY(float, note_double, a);
  TRY(double, note_float, a);
  TRY(double, note_float, a * 0x1p-130);
}
