#include "real.h"

static real frexp_of(real x, int *exponent) {
  *exponent = 0;
  return x == 0 || !is_finite(x) ? x : normalize(x, exponent);
}

static int ilogb_of(real x) {
  int exponent;
  frexp_of(x, &exponent);
  if (x != 0 && is_finite(x)) return exponent - 1;
  errno = EDOM;
  return magnitude(x) == INFINITE_REAL ? __INT_MAX__ : -__INT_MAX__ - 1;
}

static real logb_of(real x) { return x == 0 ? -INFINITE_REAL : is_finite(x) ? ilogb_of(x) : x * x; }

static real scalbln_of(real x, long count) { return shift(x, count); }

/* The neighbour of x in a format that may be narrower than `real`. */
static real neighbour(real x, long double toward, int precision, int max_exponent) {
  if (is_nan(x) || toward != toward || x == toward) return is_nan(x) ? x : (real)toward;
  if (!is_finite(x)) return with_sign(shift(1 - shift(1, -precision), max_exponent), x);
  int exponent, min_exponent = 3 - max_exponent, outward = (toward > x) == (x > 0);
  /* Below a power of two, the steps are half as long. */
  if (magnitude(frexp_of(x, &exponent)) == 0.5 && !outward) exponent--;
  real step = shift(1, (x == 0 || exponent < min_exponent ? min_exponent : exponent) - precision);
  real next = toward > x ? x + step : x - step;
  if (next == 0) next = with_sign(0, x);
  return is_finite(next) && magnitude(next) >= shift(0.5, min_exponent) ? next : range_error(next);
}

static real nexttoward_of(real x, long double toward) { return neighbour(x, toward, PRECISION, MAX_EXPONENT); }
