/* Between `real` and the kernels' pairs. */
#ifndef LIBC_APPROXIMATION_H
#define LIBC_APPROXIMATION_H

#include "../kernels.h"
#include "real.h"

/* Whether x is well inside a double's range, as to_pair needs. */
static inline int is_moderate(real x) { return magnitude(x) > 0x1p-400 && magnitude(x) < 0x1p400; }

static inline pair to_pair(real x) {
  return (pair){(double)x, PRECISION > DBL_MANT_DIG ? (double)(x - (double)x) : 0};
}

static inline real to_real(pair x) { return (real)x.hi + x.lo; }

static inline real to_extreme_real(pair x, int scale) {
  real result = shift(to_real(x), scale);
  if (result == 0 || magnitude(result) > REAL_MIN) return result;
  /* A subnormal result was rounded twice. What it left out says whether that went the wrong way. */
  real left_out = (x.hi - shift(result, -scale)) + x.lo;
  return range_error(result + shift(left_out, scale));
}

/* x * 2^scale, for x within a factor of 2^100 of 1. */
static inline real to_scaled_real(pair x, int scale) {
  return scale > -900 && scale < 900 ? to_real(x) * power_of_two(scale) : to_extreme_real(x, scale);
}

/* e^x * 2^scale, for any x but a NaN. */
static inline real exp_of_pair(pair x, int scale) {
  if (!(__builtin_fabs(x.hi) < 12000)) return range_error(x.hi > 0 ? INFINITE_REAL : 0);
  int exponent;
  pair power = __exp_kernel(x, &exponent);
  return to_scaled_real(power, exponent + scale);
}

/* For finite x above 0. */
static inline pair log_as_pair(real x) {
  int scale = 0;
  if (!is_moderate(x)) x = normalize(x, &scale);
  return (sizeof x > sizeof(double) ? __long_log_kernel : __log_kernel)(to_pair(x), scale);
}

#endif
