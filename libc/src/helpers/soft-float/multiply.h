#include "format.h"

/* The product of two significands, with its leading bit at LEADING or one place below, and a sticky lowest bit. */
HELPER word leading_product(word a, word b) {
#if WIDTH == 32
  uint64_t whole = (uint64_t)a * b;
  return whole >> 17 | ((whole & 0x1ffff) != 0);
#else
  /* Digits of 27 bits leave room for the carries. */
  uint32_t mask = (1 << 27) - 1, a0 = a & mask, a1 = a >> 27 & mask, b0 = b & mask, b1 = b >> 27 & mask;
  word low = (word)a0 * b0;
  word middle = (word)a0 * b1 + (word)a1 * b0 + (low >> 27);
  return (((word)a1 * b1 << 11) + (middle >> 16)) | (((middle & 0xffff) | (low & mask)) != 0);
#endif
}

HELPER word multiply(word a, word b) {
  word sign = (a ^ b) & SIGN;
  if (__builtin_expect(!is_normal(exponent_of(a)) || !is_normal(exponent_of(b)), 0)) {
    int has_zero = magnitude(a) == 0 || magnitude(b) == 0;
    if (is_nan(a) || is_nan(b)) return either_nan(a, b);
    if (magnitude(a) == INFINITE || magnitude(b) == INFINITE) return has_zero ? INVALID : sign | INFINITE;
    if (has_zero) return sign;
  }
  struct finite x = unpack(a), y = unpack(b);
  return pack_nearly_normal(sign, x.exponent + y.exponent - BIAS + 1, leading_product(x.significand, y.significand));
}
