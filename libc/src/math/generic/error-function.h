#include "approximation.h"

/* Up to here Taylor's series loses few enough of a pair's bits, even in 1 - erf(x). */
enum { SERIES_LIMIT = 3 };

static pair erf_series(real x) {
  pair term = to_pair(x), sum = term, factor = negated(times(term, term));
  for (int n = 1; __builtin_fabs(term.hi) > 0x1p-88 * __builtin_fabs(sum.hi); n++) {
    term = over(times(term, factor), EXACTLY(n));
    sum = plus(sum, over(term, EXACTLY(2 * n + 1)));
  }
  return times(sum, TWO_OVER_ROOT_PI);
}

/* erfc(x) / 2^*scale by Laplace's continued fraction, for x between SERIES_LIMIT and 120. */
static pair erfc_fraction(real x, int *scale) {
  pair a = to_pair(x), denominator = a;
  for (int n = 14 + (int)(500 / (a.hi * a.hi)); n > 0; n--) denominator = plus(a, over(EXACTLY(n / 2.0), denominator));
  return over(times(__exp_kernel(negated(times(a, a)), scale), scaled(TWO_OVER_ROOT_PI, 0.5)), denominator);
}

/* whole - erfc(x), for x from SERIES_LIMIT up. */
static real less_tail(double whole, real x) {
  if (x > 8) return whole;
  int scale;
  pair tail = erfc_fraction(x, &scale);
  return to_real(plus_double(scaled(tail, -power_of_two(scale)), whole));
}

static real erf_of(real x) {
  if (x == 0 || is_nan(x)) return x;
  if (magnitude(x) >= SERIES_LIMIT) return with_sign(less_tail(1, magnitude(x)), x);
  if (is_moderate(x)) return to_real(erf_series(x));
  int scale;
  pair fraction = to_pair(normalize(x, &scale));
  return to_scaled_real(times(fraction, TWO_OVER_ROOT_PI), scale);
}

static real erfc_of(real x) {
  if (is_nan(x)) return x;
  if (x <= -SERIES_LIMIT) return less_tail(2, -x);
  if (x < SERIES_LIMIT) return to_real(plus_double(negated(erf_series(x)), 1));
  if (x > 120) return is_finite(x) ? range_error(0) : 0;
  int scale;
  pair tail = erfc_fraction(x, &scale);
  return to_scaled_real(tail, scale);
}
