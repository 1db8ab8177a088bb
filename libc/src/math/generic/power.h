#include "approximation.h"

/* Exact where the result fits in a pair, so that a tie such as 10^23 goes to even. */
static real small_power(real x, int exponent) {
  pair base = to_pair(x), power = EXACTLY(1);
  for (;; base = times(base, base)) {
    if (exponent & 1) power = times(power, base);
    if ((exponent >>= 1) == 0) return to_real(power);
  }
}

/* For x >= 0, and y other than 0. */
static real positive_power(real x, real y, int is_integer) {
  if (x == 1) return 1;
  if (x == 0 || !is_finite(x) || !is_finite(y)) {
    if ((x > 1) != (y > 0)) return 0;
    return x == 0 && is_finite(y) ? range_error(INFINITE_REAL) : INFINITE_REAL;
  }
  if (is_integer && y > 0 && y <= 32 && x > 0x1p-28 && x < 0x1p28) return small_power(x, (int)y);
  if (!is_moderate(y)) return magnitude(y) < 1 ? 1 : range_error((x > 1) == (y > 0) ? INFINITE_REAL : 0);
  return exp_of_pair(times(log_as_pair(x), to_pair(y)), 0);
}

static real pow_of(real x, real y) {
  if (x == 1 || y == 0) return 1;
  if (is_nan(x) || is_nan(y)) return x + y;
  int is_integer = nearest(y) == y;
  if (x < 0 && is_finite(x) && !is_integer) return domain_error();
  real power = positive_power(magnitude(x), y, is_integer);
  return is_integer && nearest(y / 2) != y / 2 ? with_sign(power, x) : power;
}
