/* Special arguments and errno. Twelve digits, because the host's last place is not always right. */
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdio.h>

#define COUNT(array) ((int)(sizeof array / sizeof *array))
#define NAMED(name) {#name, name}

static const double VALUES[] = {0, -0.0, 1, -1, 0.5, -2.5, 3, -3, INFINITY, -INFINITY, NAN, 1e300,
                                -1e-300, 0x1p-1074, -0.3, 1000};

/* Whether underflow sets errno is left to each library. */
static void show(double result) {
  int error = fabs(result) < DBL_MIN ? 0 : errno;
  printf(" %.12g/%d", isnan(result) ? NAN : result, error);
  errno = 0;
}

static void unary(void) {
  static const struct { const char *name; double (*call)(double); } FUNCTIONS[] = {
      NAMED(exp), NAMED(exp2), NAMED(expm1), NAMED(log), NAMED(log2), NAMED(log10), NAMED(log1p), NAMED(logb),
      NAMED(sin), NAMED(cos), NAMED(tan), NAMED(asin), NAMED(acos), NAMED(atan), NAMED(sinh), NAMED(cosh), NAMED(tanh),
      NAMED(asinh), NAMED(acosh), NAMED(atanh), NAMED(sqrt), NAMED(cbrt), NAMED(erf), NAMED(erfc), NAMED(lgamma),
      NAMED(tgamma), NAMED(floor), NAMED(ceil), NAMED(trunc), NAMED(round), NAMED(rint), NAMED(fabs)};
  for (int f = 0; f < COUNT(FUNCTIONS); f++) {
    printf("\n%s", FUNCTIONS[f].name);
    for (int i = 0; i < COUNT(VALUES); i++) show(FUNCTIONS[f].call(VALUES[i]));
  }
}

static void binary(void) {
  static const struct { const char *name; double (*call)(double, double); } FUNCTIONS[] = {
      NAMED(pow), NAMED(atan2), NAMED(hypot), NAMED(fmod), NAMED(remainder), NAMED(fdim)};
  for (int f = 0; f < COUNT(FUNCTIONS); f++) {
    for (int i = 0; i < 12; i++) {
      printf("\n%s %g", FUNCTIONS[f].name, VALUES[i]);
      for (int j = 0; j < 12; j++) show(FUNCTIONS[f].call(VALUES[i], VALUES[j]));
    }
  }
}

static void exact(double x) {
  double whole, fraction = modf(x, &whole);
  int exponent, quotient = 0;
  printf("\n%a %a %a", fraction, whole, frexp(x, &exponent));
  printf(" %d %d %a %a %a", exponent, ilogb(x), ldexp(x, -1073), scalbn(x, 1023), fmax(x, 0.25) + fmin(x, 0.25));
  printf(" %a %a %a %a", nextafter(x, INFINITY), nextafter(x, 0), nextafterf((float)x, -1), nexttowardf((float)x, 9));
  printf(" %d %d %d %d", fpclassify(x), !!signbit(x), !!isfinite(x), !!isnormal(x));
  if (!isfinite(x)) return;
  lgamma(x);
  printf(" %d %a", signgam, remquo(x, 0.75, &quotient));
  if (fabs(x) < 5) printf(" %d %ld %lld", quotient, lround(x), llrint(x));
}

int main(void) {
  unary();
  binary();
  for (int i = 0; i < COUNT(VALUES); i++) exact(VALUES[i]);
  printf("\n%a %a %a %a %a", pow(10, 22), pow(2, -1074), exp2(10), log2(0x1p-1070), log10(1e22));
  printf(" %a %a %a %a\n", cbrt(-1), hypot(3, 4), tgamma(11), round(0.49999999999999994));
  return 0;
}
