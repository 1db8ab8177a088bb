#include "format.h"

HELPER word add(word a, word b) {
  if (magnitude(a) < magnitude(b)) {
    word larger = b;
    b = a;
    a = larger;
  }
  int exponent = exponent_of(a), opposed = (signed_word)(a ^ b) < 0;
  if (__builtin_expect(exponent == TOP_EXPONENT, 0)) {
    if (is_nan(a)) return a | QUIET;
    return opposed && magnitude(b) == INFINITE ? INVALID : a;
  }
  if (magnitude(b) == 0) return magnitude(a) == 0 ? a & b : a;

  struct finite x = unpack(a), y = unpack(b);
  word sum = x.significand << EXTRA_BITS;
  word aligned = shift_sticky(y.significand << EXTRA_BITS, x.exponent - y.exponent);
  if (!opposed) {
    sum += aligned;
    if (sum & SIGN) {
      sum = sum >> 1 | (sum & 1);
      x.exponent++;
    }
  } else {
    sum -= aligned;
    if (!(sum & LEADING)) {
      if (sum == 0) return 0;
      int lost = sum & LEADING >> 1 ? 1 : leading_zeros(sum) - 1;
      sum <<= lost;
      x.exponent -= lost;
    }
  }
  return pack(a & SIGN, x.exponent, sum);
}
