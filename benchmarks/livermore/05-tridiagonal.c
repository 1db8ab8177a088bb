/* Livermore kernel 5, tridiagonal elimination below the diagonal: x(i) = z(i) (y(i) - x(i-1)). */
#include "../benchmark.h"

#define N 1001

double x[N], y[N], z[N];

KERNEL void kernel(int n) {
  for (int i = 1; i < n; i++) x[i] = z[i] * (y[i] - x[i - 1]);
}

int main(void) {
  x[0] = 0.25;
  fill_doubles(y, N, 1, 2);
  fill_doubles(z, N, 0.1, 0.9);
  for (int pass = 0; pass < 6; pass++) kernel(N);
  for (int i = 1; i < N; i++) check(within(x[i] + z[i] * x[i - 1], z[i] * y[i], 1e-12));
  return report_double("tridiagonal", sum_doubles(x, N), 4.149840046249e+03);
}
