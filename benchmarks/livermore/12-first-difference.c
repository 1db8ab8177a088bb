/* Livermore kernel 12: the differences between neighbours in a vector. */
#include "../benchmark.h"

#define N 1000

double x[N], y[N + 1];

KERNEL void kernel(int n) {
  for (int k = 0; k < n; k++) x[k] = y[k + 1] - y[k];
}

int main(void) {
  double total = 0;
  fill_doubles(y, N + 1, 0, 1);
  for (int pass = 0; pass < 8; pass++) kernel(N);
  for (int k = 0; k < N; k++) total += x[k];
  check(within(total, y[N] - y[0], 1e-10));
  return report_double("first-difference", sum_doubles(x, N), 8.363037109375e-01);
}
