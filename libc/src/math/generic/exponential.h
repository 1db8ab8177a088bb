#include "approximation.h"

static inline real exp_of(real x) {
  if (!is_finite(x)) return x < 0 ? 0 : x;
  return exp_of_pair(to_pair(x), 0);
}

static real exp2_of(real x) {
  if (!(magnitude(x) < 2 * MAX_EXPONENT)) return exp_of(x);
  real whole = nearest(x);
  return exp_of_pair(times(to_pair(x - whole), LN2), (int)whole);
}

static real expm1_of(real x) {
  if (magnitude(x) < NEGLIGIBLE) return x;
  if (magnitude(x) < 100) return to_real(__expm1_kernel(to_pair(x)));
  return x < 0 ? -1 : exp_of(x);
}
