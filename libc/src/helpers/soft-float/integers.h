#include "format.h"

/* Rounds value × 2^scale. */
HELPER word from_scaled(word sign, uint64_t value, int scale) {
  if (value == 0) return sign;
  int zeros = __builtin_clzll(value);
  uint64_t raised = value << zeros;
  return pack(sign, BIAS + 63 - zeros + scale, raised >> (65 - WIDTH) | (raised << (WIDTH - 1) != 0));
}

HELPER word from_signed(int64_t value) {
  return from_scaled(value < 0 ? SIGN : 0, value < 0 ? -(uint64_t)value : value, 0);
}

/* Toward zero. Beyond 64 bits C leaves the result undefined. */
HELPER uint64_t truncated(word bits) {
  int power = exponent_of(bits) - BIAS;
  if (power < 0) return 0;
  if (power > 63) return (uint64_t)1 << 63;
  uint64_t whole = (uint64_t)((bits & FRACTION) | HIDDEN) << (63 - FRACTION_BITS) >> (63 - power);
  return bits & SIGN ? -whole : whole;
}
