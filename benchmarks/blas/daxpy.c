/* BLAS daxpy: y = a x + y, on doubles that do not overlap. */
#include "../benchmark.h"

#define N 1000

KERNEL void kernel(int n, double a, const double *restrict x, double *restrict y) {
  for (int i = 0; i < n; i++) y[i] += a * x[i];
}

int main(void) {
  static double x[N], y[N];
  fill_doubles(x, N, 0, 1);
  fill_doubles(y, N, 0, 1);
  double expected = sum_doubles(y, N) + 8 * 0.3 * sum_doubles(x, N);
  for (int pass = 0; pass < 8; pass++) kernel(N, 0.3, x, y);
  return report_double("daxpy", sum_doubles(y, N), expected);
}
