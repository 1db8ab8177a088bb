/* BLAS dgemv: y = alpha A x + beta y, with A stored by columns. */
#include "../benchmark.h"

#define ROWS 150
#define COLUMNS 40

KERNEL void kernel(int m, int n, double alpha, const double *a, int lda, const double *x, double beta, double *y) {
  for (int i = 0; i < m; i++) y[i] *= beta;
  for (int j = 0; j < n; j++) {
    double scaled = alpha * x[j];
    for (int i = 0; i < m; i++) y[i] += scaled * a[i + j * lda];
  }
}

int main(void) {
  static double a[ROWS * COLUMNS], x[COLUMNS], y[ROWS], expected[ROWS];
  fill_doubles(a, ROWS * COLUMNS, 0, 1);
  fill_doubles(x, COLUMNS, 0, 1);
  fill_doubles(y, ROWS, 0, 1);
  for (int i = 0; i < ROWS; i++) {
    double product = 0;
    for (int j = 0; j < COLUMNS; j++) product += a[i + j * ROWS] * x[j];
    expected[i] = 1.5 * product + 0.7 * y[i];
  }
  kernel(ROWS, COLUMNS, 1.5, a, ROWS, x, 0.7, y);
  return report_double("dgemv", sum_doubles(y, ROWS), sum_doubles(expected, ROWS));
}
