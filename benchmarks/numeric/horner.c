/* A polynomial whose degree is known only at run time, at many points, by Horner's rule. */
#include "../benchmark.h"

#define POINTS 400
#define DEGREE 14

KERNEL void kernel(const double *coefficients, int degree, const double *x, double *y, int points) {
  for (int i = 0; i < points; i++) {
    double value = coefficients[degree];
    for (int k = degree - 1; k >= 0; k--) value = value * x[i] + coefficients[k];
    y[i] = value;
  }
}

int main(void) {
  static double coefficients[DEGREE + 1], x[POINTS], y[POINTS], expected[POINTS];
  fill_doubles(coefficients, DEGREE + 1, 0, 1);
  fill_doubles(x, POINTS, -1, 1);
  kernel(coefficients, DEGREE, x, y, POINTS);
  for (int i = 0; i < POINTS; i++) {
    double power = 1;
    for (int k = 0; k <= DEGREE; k++, power *= x[i]) expected[i] += coefficients[k] * power;
  }
  return report_double("horner", sum_doubles(y, POINTS), sum_doubles(expected, POINTS));
}
