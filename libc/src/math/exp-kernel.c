/* e^x = 2^(n/64) * e^r, with the first factor from a table and the second from Taylor's series. */
#include "kernels.h"
#include "tables/exp.h"

/* e^r - 1, for |r| <= log(2) / 128. */
static inline pair series(pair r) {
  double x = r.hi;
  pair square = exact_product(x, x);
  double high_terms = FMA(square.hi, FMA(x, 1.0 / 40320, 1.0 / 5040), FMA(x, 1.0 / 720, 1.0 / 120));
  double tail = square.hi * x * FMA(square.hi, high_terms, FMA(x, 1.0 / 24, 1.0 / 6));
  pair head = ordered_sum(x, square.hi / 2);
  return ordered_sum(head.hi, head.lo + FMA(square.lo, 0.5, FMA(x, r.lo, r.lo)) + tail);
}

pair __exp_kernel(pair x, int *scale) {
  double steps = nearest_integer(x.hi * (64 * LOG2_E.hi));
  int n = (int)steps;
  pair power = POWERS_OF_TWO[n & 63];
  pair growth = series(exact_sum(FMA(-steps, LN2.hi / 64, x.hi), FMA(-steps, LN2.lo / 64, x.lo)));
  pair product = exact_product(power.hi, growth.hi), sum = ordered_sum(power.hi, product.hi);
  *scale = n >> 6;
  return ordered_sum(sum.hi, sum.lo + FMA(power.hi, growth.lo, FMA(power.lo, growth.hi, power.lo + product.lo)));
}

pair __expm1_kernel(pair x) {
  if (__builtin_fabs(x.hi) < 0x1p-8) return series(x);
  int scale;
  pair power = __exp_kernel(x, &scale);
  return plus_double(scaled(power, power_of_two(scale)), -1);
}
