/*
 * Each family of functions is written once, on the type `real`: long double where LONG_FORM is defined, else double.
 * The float forms round the double result.
 */
#ifndef LIBC_REAL_H
#define LIBC_REAL_H

#include <errno.h>
#include <float.h>

#include "../../float/parts.h"

#if defined LONG_FORM && LDBL_MANT_DIG == 64
typedef long double real;
enum { PRECISION = LDBL_MANT_DIG, MIN_EXPONENT = LDBL_MIN_EXP, MAX_EXPONENT = LDBL_MAX_EXP };
#define REAL_MIN LDBL_MIN
#define magnitude __builtin_fabsl
#define with_sign __builtin_copysignl
#define split_real split_long_double
#define real_power_of_two long_power_of_two
#else
typedef double real;
enum { PRECISION = DBL_MANT_DIG, MIN_EXPONENT = DBL_MIN_EXP, MAX_EXPONENT = DBL_MAX_EXP };
#define REAL_MIN DBL_MIN
#define magnitude __builtin_fabs
#define with_sign __builtin_copysign
#define split_real split_double
#define real_power_of_two power_of_two
#endif

#define INFINITE_REAL ((real)__builtin_inf())
/* Below this, a series is its first term in every format. */
#define NEGLIGIBLE 0x1p-70

static inline int is_nan(real x) { return x != x; }
static inline int is_finite(real x) { return magnitude(x) < INFINITE_REAL; }
static inline int is_negative(real x) { return with_sign(1, x) < 0; }

/* The NaN that the hardware gives for an invalid operation has its sign set. */
static inline real domain_error(void) {
  errno = EDOM;
  return -(real)__builtin_nan("");
}

static inline real range_error(real result) {
  errno = ERANGE;
  return result;
}

static inline float narrow(double x) {
  float result = (float)x;
  if ((result == 0 || !is_finite(result)) && x != 0 && is_finite(x)) errno = ERANGE;
  return result;
}

/* As frexp, for finite x other than 0. */
static inline real normalize(real x, int *exponent) {
  struct float_parts parts;
  split_real(x, &parts);
  int length = 64 - __builtin_clzll(parts.significand);
  *exponent = parts.exponent + length;
  return with_sign((real)parts.significand * power_of_two(-length), x);
}

/* As scalbn. */
static inline real shift(real x, long count) {
  if (x == 0 || !is_finite(x)) return x;
  int exponent;
  real fraction = normalize(x, &exponent);
  if (count > MAX_EXPONENT - exponent) return range_error(with_sign(INFINITE_REAL, x));
  if (count < MIN_EXPONENT - PRECISION - exponent) return range_error(with_sign(0, x));
  exponent += (int)count;
  if (exponent >= MIN_EXPONENT) return 2 * fraction * real_power_of_two(exponent - 1);
  /* The first product is exact, so the result is rounded once. */
  real result = fraction * real_power_of_two(exponent + 2 * PRECISION) * power_of_two(-2 * PRECISION);
  return result == 0 ? range_error(result) : result;
}

/* As rint: a sum this large has no room for a fraction. */
static inline real nearest(real x) {
  real large = (real)(1ULL << (PRECISION - 1));
  return magnitude(x) < large ? with_sign(magnitude(x) + large - large, x) : x;
}

#endif
