/* BLAS dger: add the outer product of two vectors to a matrix. */
#include "../benchmark.h"

#define ROWS 30
#define COLUMNS 120

KERNEL void kernel(int m, int n, double alpha, const double *restrict x, const double *restrict y, double *restrict a) {
  for (int i = 0; i < m; i++)
    for (int j = 0; j < n; j++) a[i * n + j] += alpha * x[i] * y[j];
}

int main(void) {
  static double a[ROWS * COLUMNS], x[ROWS], y[COLUMNS];
  fill_doubles(x, ROWS, 0, 1);
  fill_doubles(y, COLUMNS, 0, 1);
  kernel(ROWS, COLUMNS, 0.75, x, y, a);
  kernel(ROWS, COLUMNS, 1.25, x, y, a);
  for (int j = 0; j < COLUMNS; j++) check(within(a[j % ROWS * COLUMNS + j], 2 * x[j % ROWS] * y[j], 1e-12));
  return report_double("dger", sum_doubles(a, ROWS * COLUMNS), 1.450828370392e+04);
}
