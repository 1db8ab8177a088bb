#include "approximation.h"

/* sqrt(1 - x^2), for |x| <= 1. */
static pair other_side(real x) {
  return square_root(times(plus_double(to_pair(x), 1), plus_double(to_pair(-x), 1)));
}

static real asin_of(real x) {
  if (!(magnitude(x) >= NEGLIGIBLE)) return x;
  if (magnitude(x) > 1) return -domain_error();
  return with_sign(to_real(__atan_kernel(to_pair(magnitude(x)), other_side(x))), x);
}

static real acos_of(real x) {
  if (is_nan(x)) return x;
  return magnitude(x) > 1 ? -domain_error() : to_real(__atan_kernel(other_side(x), to_pair(x)));
}

/* For y >= 0. */
static real upper_angle(real y, real x) {
  if (!is_finite(y)) return is_finite(x) ? to_real(HALF_PI) : upper_angle(1, with_sign(1, x));
  if (y == 0 || !is_finite(x)) return is_negative(x) ? to_real(PI) : 0;
  if (x == 0) return to_real(HALF_PI);
  if (x > 0 && y < x * NEGLIGIBLE) return y / x;
  if (!is_moderate(x) || !is_moderate(y)) {
    int x_exponent, y_exponent;
    x = normalize(x, &x_exponent);
    y = normalize(y, &y_exponent);
    int difference = y_exponent - x_exponent;
    if (x > 0 && difference < -100) return shift(y / x, difference);
    y *= power_of_two(difference < -100 ? -100 : difference > 100 ? 100 : difference);
  }
  return to_real(__atan_kernel(to_pair(y), to_pair(x)));
}

static real atan2_of(real y, real x) {
  return is_nan(x) || is_nan(y) ? x + y : with_sign(upper_angle(magnitude(y), x), y);
}

static real atan_of(real x) { return atan2_of(x, 1); }
