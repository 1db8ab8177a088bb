#include "format.h"

#define DIGIT_BITS 14
#define DIGITS (WIDTH / 16)

/*
 * a / b × LEADING, with a sticky lowest bit. Each digit comes from the leading bits alone and may be a little short,
 * which the next digit makes good. The remainder stays below twice the divisor, so its arithmetic may wrap.
 */
HELPER word leading_quotient(word a, word b) {
  uint32_t divisor_top = (uint32_t)(b >> (FRACTION_BITS - 16)) + 1;
  word quotient = 0, rest = a;
  for (int place = 0; place < DIGITS; place++) {
    uint32_t rest_top = (uint64_t)rest << (52 - FRACTION_BITS) >> (36 - DIGIT_BITS);
    uint32_t digit = rest_top / divisor_top;
    rest = (rest << DIGIT_BITS) - digit * b;
    quotient = (quotient << DIGIT_BITS) + digit;
  }
  for (; rest >= b; rest -= b) quotient++;
  return quotient << (WIDTH - 2 - DIGITS * DIGIT_BITS) | (rest != 0);
}

HELPER word divide(word a, word b) {
  word sign = (a ^ b) & SIGN;
  if (__builtin_expect(!is_normal(exponent_of(a)) || !is_normal(exponent_of(b)), 0)) {
    int overflows = magnitude(a) == INFINITE || magnitude(b) == 0;
    int vanishes = magnitude(a) == 0 || magnitude(b) == INFINITE;
    if (is_nan(a) || is_nan(b)) return either_nan(a, b);
    if (overflows) return vanishes ? INVALID : sign | INFINITE;
    if (vanishes) return sign;
  }
  struct finite x = unpack(a), y = unpack(b);
  return pack_nearly_normal(sign, x.exponent - y.exponent + BIAS, leading_quotient(x.significand, y.significand));
}
