/* Livermore kernel 2, from an incomplete Cholesky conjugate gradient: cyclic reduction, each level half the last. */
#include "../benchmark.h"

#define N 512

double x[2 * N + 2], v[2 * N + 2];

KERNEL void kernel(int n) {
  int start = 0;
  for (int length = n; length > 1; length /= 2) {
    int end = start + length;
    int out = end;
    for (int k = start + 1; k < end; k += 2) x[++out] = x[k] - v[k] * x[k - 1] - v[k + 1] * x[k + 1];
    start = end;
  }
}

int main(void) {
  fill_doubles(x, 2 * N + 2, 1, 2);
  fill_doubles(v, 2 * N + 2, 0, 0.2);
  for (int pass = 0; pass < 8; pass++) kernel(N);
  return report_double("iccg", sum_doubles(x, 2 * N + 2), 1.088730070845e+04);
}
