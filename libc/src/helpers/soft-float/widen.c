#define WIDTH 64
#include "integers.h"

double __soft_convert_f64(float value) {
  uint32_t bits = (union { float value; uint32_t bits; }){value}.bits, fraction = bits & 0x7fffff;
  word sign = (word)(bits & 0x80000000) << 32, raised = (word)fraction << 29;
  int exponent = bits >> 23 & 0xff;
  if (exponent == 0xff) return from_bits(sign | INFINITE | raised | (fraction ? QUIET : 0));
  if (exponent == 0) return from_bits(from_scaled(sign, fraction, -149));
  return from_bits(sign | (word)(exponent - 127 + BIAS) << FRACTION_BITS | raised);
}
