#include "real.h"

/* |x| modulo |y| by long division of the significands, with the quotient's low bits. y is not 0, and x is finite. */
static real divide_magnitudes(real x, real y, unsigned *quotient) {
  *quotient = 0;
  if (magnitude(x) < magnitude(y)) return magnitude(x);
  struct float_parts dividend, divisor;
  split_real(x, &dividend);
  split_real(y, &divisor);
  unsigned long long rest = dividend.significand % divisor.significand;
  unsigned bits = (unsigned)(dividend.significand / divisor.significand);
  for (int steps = dividend.exponent - divisor.exponent; steps > 0; steps--) {
    unsigned long long missing = divisor.significand - rest;
    bits = 2 * bits + (rest >= missing);
    rest = rest >= missing ? rest - missing : 2 * rest;
  }
  *quotient = bits;
  return shift((real)rest, divisor.exponent);
}

static int has_remainder(real x, real y) { return is_finite(x) && magnitude(y) > 0; }

static real no_remainder(real x, real y) { return is_nan(x) || is_nan(y) ? x + y : domain_error(); }

static real fmod_of(real x, real y) {
  unsigned quotient;
  return has_remainder(x, y) ? with_sign(divide_magnitudes(x, y, &quotient), x) : no_remainder(x, y);
}

static real remquo_of(real x, real y, int *low_bits) {
  if (!has_remainder(x, y)) return no_remainder(x, y);
  unsigned quotient;
  real rest = divide_magnitudes(x, y, &quotient), missing = magnitude(y) - rest;
  if (rest > missing || (rest == missing && quotient & 1)) {
    rest = -missing;
    quotient++;
  }
  *low_bits = (int)(quotient & 7) * (is_negative(x) == is_negative(y) ? 1 : -1);
  return is_negative(x) ? -rest : rest;
}

static real remainder_of(real x, real y) {
  int low_bits;
  return remquo_of(x, y, &low_bits);
}
