/* For layouts whose long double has 80 bits, as the host's has. */
#include <float.h>
#include <math.h>
#include <stdio.h>

#include "random.h"

static void show(long double x) { printf("%La %.3La %.0LA %.25Lg\n", x, x, x, x); }

int main(int argc, char **argv) {
  static const long double VALUES[] = {0, 1, -0.1L, 15.9L, LDBL_MAX, LDBL_TRUE_MIN, LDBL_EPSILON, INFINITY};
  for (size_t i = 0; i < sizeof VALUES / sizeof *VALUES; i++) show(VALUES[i]);
  printf("%La %La\n", strtold("1.18973149535723176509e4932", NULL), strtold("1.9e-4951", NULL));
  printf("%La %La\n", strtold("18446744073709551615.5", NULL), nextafterl(1, 0));
  for (int i = ROUNDS(30); i > 0; i--) {
    char text[80];
    unsigned long long digits = random_bits();
    long double x;
    int exponent;
    sprintf(text, "-%llu.5e%d", digits, i % 30 ? below(40) - 30 : below(9900) - 4970);
    sscanf(text, "%Lf", &x);
    show(x);
    long double fraction = frexpl(x, &exponent);
    printf("%La %La %La %La %La %d\n", floorl(x), ceill(x), roundl(x), rintl(x), fraction, exponent);
  }
  return 0;
}
