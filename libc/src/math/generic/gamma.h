#include "../tables/gamma-zeros.h"
#include "approximation.h"

extern int signgam;

enum { STIRLING_FROM = 20 };

#define COUNT(array) ((int)(sizeof array / sizeof *array))

/* B(2k) / (2k (2k - 1)), from k = 2. */
static const double STIRLING_TERMS[] = {-1.0 / 360,      1.0 / 1260, -1.0 / 1680,      1.0 / 1188,
                                        -691.0 / 360360, 1.0 / 156,  -3617.0 / 122400, 43867.0 / 244188};

static double polynomial(const double *coefficients, int count, double x) {
  double sum = 0;
  while (count-- > 0) sum = FMA(sum, x, coefficients[count]);
  return sum;
}

/* Stirling's series, after gamma(x + 1) = x gamma(x) has made x large enough. */
static pair log_gamma_positive(pair x) {
  pair product = EXACTLY(1);
  for (; x.hi < STIRLING_FROM; x = plus_double(x, 1)) product = times(product, x);
  pair inverse = over(EXACTLY(1), x);
  double square = inverse.hi * inverse.hi;
  double tail = inverse.hi * square * polynomial(STIRLING_TERMS, COUNT(STIRLING_TERMS), square);
  pair series = plus_double(over(inverse, EXACTLY(12)), tail);
  pair leading = minus(times(plus_double(x, -0.5), __log_kernel(x, 0)), x);
  return minus(plus(leading, plus(HALF_LOG_TWO_PI, series)), __log_kernel(product, 0));
}

/* log(gamma(a + d)) - log(gamma(a)), for a large enough for Stirling's series. Every term has d as a factor. */
static pair stirling_difference(pair a, pair d) {
  pair b = plus(a, d);
  /* quotient is (v^n - u^n) / (v - u), and power is v^n. */
  double u = 1 / a.hi, v = 1 / b.hi, quotient = 1, power = v, tail = 0;
  for (int k = 0; k < COUNT(STIRLING_TERMS); k++, power *= v * v) {
    quotient = u * (u * quotient + power) + power * v;
    tail += STIRLING_TERMS[k] * quotient;
  }
  pair series = over(plus_double(over(EXACTLY(1), EXACTLY(12)), tail), times(a, b));
  pair slope = minus(plus_double(__log_kernel(b, 0), -1), series);
  return plus(times(plus_double(a, -0.5), __log1p_kernel(over(d, a))), times(d, slope));
}

/* log |gamma| at a distance d from its zero at whole + offset: as a change from there, so that nothing cancels. */
static pair log_gamma_from_zero(int whole, pair offset, pair d) {
  /* The product of 1 + d / (zero + k) over the steps up to Stirling's range, less 1. */
  pair excess = EXACTLY(0);
  for (int k = whole; k < STIRLING_FROM; k++) {
    pair ratio = over(d, plus_double(offset, k));
    excess = plus(plus(excess, ratio), times(excess, ratio));
  }
  return minus(stirling_difference(plus_double(offset, STIRLING_FROM), d), __log1p_kernel(excess));
}

static pair log_gamma_near_negative_zero(real x) {
  int pole = (int)nearest(x);
  const double *zero = GAMMA_ZEROS[2 * (-2 - pole) - (x > pole)];
  pair d = plus_double(plus_double(plus_double(to_pair(x - pole), -zero[0]), -zero[1]), -zero[2]);
  return log_gamma_from_zero(pole, (pair){zero[0], zero[1]}, d);
}

/* log |gamma(x)|, for moderate x that is not a pole. Below 0, gamma(x) gamma(1 - x) = pi / sin(pi x). */
static pair log_gamma(real x) {
  if (x > 0.5 && x < 2.5) return log_gamma_from_zero((int)nearest(x), EXACTLY(0), to_pair(x - nearest(x)));
  if (x > 0) return log_gamma_positive(to_pair(x));
  real distance = magnitude(x - nearest(x));
  pair sine = __sin_kernel(times(PI, to_pair(distance > 0.25 ? 0.5 - distance : distance)), distance > 0.25);
  pair result = minus(minus(LOG_PI, __log_kernel(sine, 0)), log_gamma_positive(plus_double(to_pair(-x), 1)));
  return x < -2 && __builtin_fabs(result.hi) < 0.5 ? log_gamma_near_negative_zero(x) : result;
}

/* Gamma is negative between an odd negative integer and the next above it. */
static int sign_of_gamma(real x) {
  if (x == 0) return is_negative(x) ? -1 : 1;
  return x < 0 && x != nearest(x) && (x > -1 || x < 2 * nearest(x / 2)) ? -1 : 1;
}

static real lgamma_of(real x) {
  signgam = sign_of_gamma(x);
  if (!is_finite(x)) return x * x;
  if (x <= 0 && x == nearest(x)) return range_error(INFINITE_REAL);
  if (x == 1 || x == 2) return 0;
  if (is_moderate(x)) return to_real(log_gamma(x));
  if (x < 1) return -to_real(log_as_pair(magnitude(x)));
  int scale;
  pair fraction = to_pair(normalize(x, &scale));
  return to_scaled_real(times(fraction, plus_double(log_as_pair(x), -1)), scale);
}

static real tgamma_of(real x) {
  if (x < 0 && x == nearest(x)) return -domain_error();
  if (!is_finite(x)) return x;
  if (magnitude(x) < NEGLIGIBLE) return is_finite(1 / x) ? 1 / x : range_error(1 / x);
  return is_moderate(x) ? sign_of_gamma(x) * exp_of_pair(log_gamma(x), 0) : range_error(INFINITE_REAL);
}
