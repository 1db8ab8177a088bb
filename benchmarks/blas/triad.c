/* The vector triad a = b + s c, on doubles that do not overlap. */
#include "../benchmark.h"

#define N 500

KERNEL void kernel(int n, double *restrict a, const double *restrict b, const double *restrict c, double s) {
  for (int i = 0; i < n; i++) a[i] = b[i] + s * c[i];
}

int main(void) {
  static double a[N], b[N], c[N];
  fill_doubles(b, N, 0, 1);
  fill_doubles(c, N, 0, 1);
  for (int pass = 0; pass < 10; pass++) kernel(N, a, b, c, 3.0);
  return report_double("triad", sum_doubles(a, N), sum_doubles(b, N) + 3.0 * sum_doubles(c, N));
}
