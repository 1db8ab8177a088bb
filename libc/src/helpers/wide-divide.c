/* The division of 64-bit integers, for machines that divide only 32-bit ones. */
#include <stdint.h>

/* Long division in 16-bit digits. */
static uint64_t divide_by_short(uint64_t dividend, uint32_t divisor) {
  uint32_t high = dividend >> 32, low = dividend;
  uint32_t middle = high % divisor << 16 | low >> 16;
  uint32_t last = middle % divisor << 16 | (low & 0xffff);
  return (uint64_t)(high / divisor) << 32 | middle / divisor << 16 | last / divisor;
}

unsigned long long __wide_divide_unsigned(unsigned long long dividend, unsigned long long divisor) {
  if ((dividend | divisor) >> 32 == 0) return (uint32_t)dividend / (uint32_t)divisor;
  if (divisor >> 16 == 0) return divide_by_short(dividend, divisor);

  /* The divisor's leading 16 bits, rounded up, give about 15 bits of the quotient at a time, and never too much. */
  int dropped = 48 - __builtin_clzll(divisor);
  uint32_t leading = (uint32_t)(divisor >> dropped) + 1;
  uint64_t quotient = 0;
  while (dividend >= divisor) {
    int scale = 32 - __builtin_clzll(dividend) - dropped;
    if (scale < 0) scale = 0;
    uint32_t digit = (uint32_t)(dividend >> (dropped + scale)) / leading;
    uint64_t part = (uint64_t)(digit ? digit : 1) << scale;
    dividend -= part * divisor;
    quotient += part;
  }
  return quotient;
}

long long __wide_divide_signed(long long dividend, long long divisor) {
  uint64_t a = dividend, b = divisor;
  uint64_t quotient = __wide_divide_unsigned(dividend < 0 ? -a : a, divisor < 0 ? -b : b);
  return (dividend ^ divisor) < 0 ? -quotient : quotient;
}
