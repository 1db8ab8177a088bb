/* Livermore kernel 4, banded linear equations: three unknowns each lose a strided inner product. */
#include "../benchmark.h"

#define N 1001

double x[N + N / 5], y[N];

KERNEL void kernel(int n) {
  int step = (n - 7) / 2;
  for (int k = 6; k < n; k += step) {
    int column = k - 6;
    double rest = x[k - 1];
    for (int j = 4; j < n; j += 5) rest -= x[column++] * y[j];
    x[k - 1] = y[4] * rest;
  }
}

int main(void) {
  fill_doubles(x, N + N / 5, 0, 1);
  fill_doubles(y, N, 0.1, 0.3);
  for (int pass = 0; pass < 10; pass++) kernel(N);
  return report_double("banded-equations", sum_doubles(x, N), 4.117559623946e+03);
}
