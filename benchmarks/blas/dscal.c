/* BLAS dscal: scale a vector in place. */
#include "../benchmark.h"

#define N 800

KERNEL void kernel(size_t n, double factor, double *x) {
  for (size_t i = 0; i < n; i++) x[i] *= factor;
}

int main(void) {
  static double x[N];
  fill_doubles(x, N, 0, 1);
  double expected = sum_doubles(x, N);
  for (int pass = 0; pass < 10; pass++) {
    kernel(N, 1.1, x);
    expected *= 1.1;
  }
  return report_double("dscal", sum_doubles(x, N), expected);
}
