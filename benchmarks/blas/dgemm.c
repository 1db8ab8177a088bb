/* BLAS dgemm as the textbook writes it: each entry of C is the inner product of a row of A and a column of B. */
#include "../benchmark.h"

#define M 12
#define N 14
#define K 100

KERNEL void kernel(int m, int n, int depth, const double *a, const double *b, double *c) {
  for (int i = 0; i < m; i++) {
    for (int j = 0; j < n; j++) {
      double sum = 0;
      for (int k = 0; k < depth; k++) sum += a[i * depth + k] * b[k * n + j];
      c[i * n + j] = sum;
    }
  }
}

int main(void) {
  static double a[M * K], b[K * N], c[M * N];
  double total = 0, expected = 0;
  fill_doubles(a, M * K, 0, 1);
  fill_doubles(b, K * N, 0, 1);
  kernel(M, N, K, a, b, c);
  /* The entries of C add up to A's column sums times B's row sums. */
  for (int k = 0; k < K; k++) {
    double column = 0, row = 0;
    for (int i = 0; i < M; i++) column += a[i * K + k];
    for (int j = 0; j < N; j++) row += b[k * N + j];
    expected += column * row;
  }
  for (int i = 0; i < M * N; i++) total += c[i];
  check(within(total, expected, 1e-8));
  return report_double("dgemm", sum_doubles(c, M * N), 3.374081847664e+04);
}
