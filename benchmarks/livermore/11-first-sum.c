/* Livermore kernel 11: the running sum of a vector. */
#include "../benchmark.h"

#define N 1001

double x[N], y[N];

KERNEL void kernel(int n) {
  x[0] = y[0];
  for (int k = 1; k < n; k++) x[k] = x[k - 1] + y[k];
}

int main(void) {
  fill_doubles(y, N, 0, 1);
  for (int pass = 0; pass < 8; pass++) kernel(N);
  for (int k = 1; k < N; k++) check(within(x[k] - x[k - 1], y[k], 1e-10));
  return report_double("first-sum", sum_doubles(x, N), 2.095026677597e+06);
}
