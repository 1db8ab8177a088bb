/* BLAS drot: apply a plane rotation to two vectors, through plain pointers. */
#include "../benchmark.h"

#define N 500

KERNEL void kernel(int n, double *x, double *y, double c, double s) {
  for (int i = 0; i < n; i++) {
    double rotated = c * x[i] + s * y[i];
    y[i] = c * y[i] - s * x[i];
    x[i] = rotated;
  }
}

static double energy(const double *x, const double *y) {
  double sum = 0;
  for (int i = 0; i < N; i++) sum += x[i] * x[i] + y[i] * y[i];
  return sum;
}

int main(void) {
  static double x[N], y[N];
  fill_doubles(x, N, 0, 1);
  fill_doubles(y, N, 0, 1);
  double before = energy(x, y);
  for (int pass = 0; pass < 7; pass++) kernel(N, x, y, 0.6, 0.8);
  check(within(energy(x, y), before, 1e-9));
  return report_double("drot", sum_doubles(x, N) + 2 * sum_doubles(y, N), 5.832787323464e+03);
}
