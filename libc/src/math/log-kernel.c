/* x = 2^k * c * (1 + r), with log(c) from a table and log(1 + r) from Taylor's series. */
#include "kernels.h"

struct log_entry {
  double inverse;
  pair logarithm;
};

#include "tables/log.h"

/* log(1 + r), for |r| <= 1/192. */
static inline pair series(pair r) {
  double x = r.hi;
  pair square = exact_product(x, x);
  double high_terms = FMA(square.hi, FMA(x, -1.0 / 10, 1.0 / 9), FMA(x, -1.0 / 8, 1.0 / 7));
  double middle_terms = FMA(square.hi, high_terms, FMA(x, -1.0 / 6, 1.0 / 5));
  double tail = square.hi * x * FMA(square.hi, middle_terms, FMA(x, -1.0 / 4, 1.0 / 3));
  pair head = ordered_sum(x, -square.hi / 2);
  return ordered_sum(head.hi, head.lo + FMA(square.lo, -0.5, FMA(-x, r.lo, r.lo)) + tail);
}

/* The same to about 84 bits. */
static inline pair long_series(pair r) {
  static const pair THIRD = {0x1.5555555555555p-2, 0x1.5555555555555p-56};
  double x = r.hi, tail = 0;
  for (int power = 11; power >= 5; power--) tail = FMA(tail, -x, 1.0 / power);
  pair factor = plus_double(minus(THIRD, scaled(r, 0.25)), x * x * tail);
  return plus(r, times(times(r, r), plus_double(times(r, factor), -0.5)));
}

static inline __attribute__((always_inline)) pair logarithm(pair x, int scale, int is_long) {
  /* Brings x between 3/4 and 3/2, so that nothing cancels near 1. */
  int exponent = (int)(((union double_bits){x.hi}.bits + (1ULL << 51)) >> 52) - 1023;
  x = scaled(x, power_of_two(-exponent));
  const struct log_entry *entry = &LOGARITHMS[(int)FMA(x.hi, 128, 0.5) - 96];
  pair product = exact_product(x.hi, entry->inverse);
  pair r = exact_sum(product.hi - 1, FMA(x.lo, entry->inverse, product.lo));
  return plus(plus(times(EXACTLY(exponent + scale), LN2), entry->logarithm), is_long ? long_series(r) : series(r));
}

pair __log_kernel(pair x, int scale) { return logarithm(x, scale, 0); }

pair __long_log_kernel(pair x, int scale) { return logarithm(x, scale, 1); }

pair __log1p_kernel(pair x) { return __builtin_fabs(x.hi) < 0x1p-8 ? series(x) : __log_kernel(plus_double(x, 1), 0); }
