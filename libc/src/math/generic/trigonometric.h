#include "approximation.h"

/* Splits x >= 0 into quadrants and a rest. A moderate double needs just three parts of pi/2 (Cody and Waite). */
static inline pair reduce(real x, int *quadrants) {
  *quadrants = 0;
  if (x < HALF_PI.hi / 2) return to_pair(x);
  if (x > 0x1p30 || PRECISION > DBL_MANT_DIG) {
    struct float_parts parts;
    split_real(x, &parts);
    return __reduce_angle(&parts, quadrants);
  }
  double count = nearest_integer((double)x * (1 / HALF_PI.hi));
  pair middle = exact_product(count, HALF_PI.lo), rest = exact_sum(FMA(-count, HALF_PI.hi, (double)x), -middle.hi);
  *quadrants = (int)count;
  return ordered_sum(rest.hi, FMA(-count, HALF_PI_TAIL, rest.lo - middle.lo));
}

static inline real shifted_sine(real x, int offset) {
  if (!is_finite(x)) return is_nan(x) ? x : domain_error();
  int quadrants;
  pair rest = reduce(magnitude(x), &quadrants);
  return to_real(__sin_kernel(rest, quadrants + offset));
}

static real sin_of(real x) { return magnitude(x) < NEGLIGIBLE ? x : shifted_sine(x, x < 0 ? 2 : 0); }

static real cos_of(real x) { return shifted_sine(x, 1); }

static real tan_of(real x) {
  if (magnitude(x) < NEGLIGIBLE || !is_finite(x)) return sin_of(x);
  int quadrants;
  pair rest = reduce(magnitude(x), &quadrants);
  real tangent = to_real(over(__sin_kernel(rest, quadrants), __sin_kernel(rest, quadrants + 1)));
  return x < 0 ? -tangent : tangent;
}
