/* LU factorisation of a matrix in place, with partial pivoting. */
#include <math.h>

#include "../benchmark.h"

#define N 36

KERNEL void kernel(int n, double a[][N], int *pivots) {
  for (int k = 0; k < n; k++) {
    int pivot = k;
    for (int i = k + 1; i < n; i++)
      if (fabs(a[i][k]) > fabs(a[pivot][k])) pivot = i;
    pivots[k] = pivot;
    for (int j = 0; j < n; j++) {
      double held = a[k][j];
      a[k][j] = a[pivot][j];
      a[pivot][j] = held;
    }
    for (int i = k + 1; i < n; i++) {
      a[i][k] /= a[k][k];
      for (int j = k + 1; j < n; j++) a[i][j] -= a[i][k] * a[k][j];
    }
  }
}

int main(void) {
  static double a[N][N], x[N];
  int pivots[N];
  fill_doubles(a, N * N, -1, 1);
  /* With the row sums on the right, the solution is all ones. */
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) x[i] += a[i][j];
  kernel(N, a, pivots);
  for (int i = 0; i < N; i++) {
    double rest = x[pivots[i]];
    x[pivots[i]] = x[i];
    for (int j = 0; j < i; j++) rest -= a[i][j] * x[j];
    x[i] = rest;
  }
  for (int i = N - 1; i >= 0; i--) {
    for (int j = i + 1; j < N; j++) x[i] -= a[i][j] * x[j];
    x[i] /= a[i][i];
    check(within(x[i], 1, 1e-9));
  }
  return report_double("lu-pivot", sum_doubles(a, N * N), 5.751598771400e+01);
}
