#include "approximation.h"

/* Three steps of Halley's method on doubles, and one of Newton's on pairs. */
static real cbrt_of(real x) {
  if (x == 0 || !is_finite(x)) return x;
  int exponent;
  real fraction = normalize(magnitude(x), &exponent);
  int extra = (exponent % 3 + 3) % 3;
  pair a = to_pair(fraction * (1 << extra));
  double root = FMA(a.hi, 0.22, 0.75);
  for (int step = 0; step < 3; step++) {
    double cube = root * root * root;
    root *= FMA(a.hi, 2, cube) / FMA(cube, 2, a.hi);
  }
  pair square = exact_product(root, root), error = minus(a, times(square, EXACTLY(root)));
  return with_sign(to_scaled_real(ordered_sum(root, error.hi / (3 * square.hi)), (exponent - extra) / 3), x);
}

static real hypot_of(real x, real y) {
  real a = magnitude(x), b = magnitude(y);
  if (a == INFINITE_REAL || b == INFINITE_REAL) return INFINITE_REAL;
  if (!(a > b * NEGLIGIBLE && b > a * NEGLIGIBLE)) return a + b;
  int scale = 0;
  if (!is_moderate(a)) {
    a = normalize(a, &scale);
    b = shift(b, -scale);
  }
  return to_scaled_real(square_root(plus(times(to_pair(a), to_pair(a)), times(to_pair(b), to_pair(b)))), scale);
}
