/* Livermore kernel 21, a matrix product added to a matrix, with the long dimension innermost. */
#include "../benchmark.h"

#define M 12
#define N 101

double px[N][M], cx[N][M], vy[M][M];

KERNEL void kernel(int n) {
  for (int k = 0; k < M; k++)
    for (int i = 0; i < M; i++)
      for (int j = 0; j < n; j++) px[j][i] += vy[k][i] * cx[j][k];
}

int main(void) {
  fill_doubles(cx, N * M, 0, 1);
  fill_doubles(vy, M * M, 0, 1);
  kernel(N);
  for (int j = 0; j < N; j++) {
    double entry = 0;
    for (int k = 0; k < M; k++) entry += cx[j][k] * vy[k][j % M];
    check(within(px[j][j % M], entry, 1e-12));
  }
  return report_double("matrix-product", sum_doubles(px, N * M), 2.933108739792e+04);
}
