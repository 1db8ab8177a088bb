#include "approximation.h"

extern int signgam;

enum { STIRLING_FROM = 20 };

#define COUNT(array) ((int)(sizeof array / sizeof *array))
#define EULER_GAMMA ((pair){0x1.2788cfc6fb619p-1, -0x1.6cb90701fbfabp-58})

static double polynomial(const double *coefficients, int count, double x) {
  double sum = 0;
  while (count-- > 0) sum = FMA(sum, x, coefficients[count]);
  return sum;
}

/* Stirling's series, after gamma(x + 1) = x gamma(x) has made x large enough. */
static pair log_gamma_positive(pair x) {
  /* B(2k) / (2k (2k - 1)), from k = 2. */
  static const double TERMS[] = {-1.0 / 360,      1.0 / 1260, -1.0 / 1680,      1.0 / 1188,
                                 -691.0 / 360360, 1.0 / 156,  -3617.0 / 122400, 43867.0 / 244188};
  pair product = EXACTLY(1);
  for (; x.hi < STIRLING_FROM; x = plus_double(x, 1)) product = times(product, x);
  pair inverse = over(EXACTLY(1), x);
  double square = inverse.hi * inverse.hi;
  pair series = plus_double(over(inverse, EXACTLY(12)), inverse.hi * square * polynomial(TERMS, COUNT(TERMS), square));
  pair leading = minus(times(plus_double(x, -0.5), __log_kernel(x, 0)), x);
  return minus(plus(leading, plus(HALF_LOG_TWO_PI, series)), __log_kernel(product, 0));
}

/* log(gamma(1 + z)) for |z| <= 1/128, where Stirling's series would cancel. */
static pair log_gamma_near_one(pair z) {
  /* zeta(k) / k, from k = 3. */
  static const double TERMS[] = {0.40068563438653143, 0.27058080842778454, 0.20738555102867398,
                                 0.1695571769974082, 0.1440498967688461, 0.12550966952474304,
                                 0.11133426586956469, 0.1000994575127818, 0.09095401714582904};
  pair second = plus_double(over(times(PI, PI), EXACTLY(12)), -z.hi * polynomial(TERMS, COUNT(TERMS), -z.hi));
  return times(z, minus(times(z, second), EULER_GAMMA));
}

/* log |gamma(x)|, for moderate x that is not a pole. Below 0, gamma(x) gamma(1 - x) = pi / sin(pi x). */
static pair log_gamma(real x) {
  if (magnitude(x - 1) <= 0x1p-7) return log_gamma_near_one(to_pair(x - 1));
  if (magnitude(x - 2) <= 0x1p-7) return plus(log_gamma_near_one(to_pair(x - 2)), __log1p_kernel(to_pair(x - 2)));
  if (x > 0) return log_gamma_positive(to_pair(x));
  real distance = magnitude(x - nearest(x));
  pair sine = __sin_kernel(times(PI, to_pair(distance > 0.25 ? 0.5 - distance : distance)), distance > 0.25);
  return minus(minus(LOG_PI, __log_kernel(sine, 0)), log_gamma_positive(plus_double(to_pair(-x), 1)));
}

/* Gamma is negative between an odd negative integer and the next above it. */
static int sign_of_gamma(real x) { return (x == 0 ? is_negative(x) : x < 0 && (x > -1 || x < 2 * nearest(x / 2))) ? -1 : 1; }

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
