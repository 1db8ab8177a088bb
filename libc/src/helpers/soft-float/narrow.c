#define WIDTH 32
#include "format.h"

float __soft_convert_f32(double value) {
  uint64_t bits = (union { double value; uint64_t bits; }){value}.bits, fraction = bits << 12 >> 12;
  word sign = bits >> 32 & SIGN, kept = fraction >> 22 | ((fraction & 0x3fffff) != 0);
  int exponent = bits >> 52 & 0x7ff;
  if (exponent == 0x7ff) return from_bits(sign | INFINITE | (kept ? QUIET | kept >> EXTRA_BITS : 0));
  /* Zeros and subnormals are so far below the least float that their false leading bit rounds away. */
  return from_bits(pack(sign, exponent - 1023 + BIAS, LEADING | kept));
}
