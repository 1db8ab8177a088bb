/* BLAS dtrsv: solve a lower triangular system by forward substitution. */
#include "../benchmark.h"

#define N 100

KERNEL void kernel(int n, double lower[][N], double *x) {
  for (int i = 0; i < n; i++) {
    double rest = x[i];
    for (int j = 0; j < i; j++) rest -= lower[i][j] * x[j];
    x[i] = rest / lower[i][i];
  }
}

int main(void) {
  static double lower[N][N], solution[N], x[N];
  fill_doubles(solution, N, 0, 1);
  for (int i = 0; i < N; i++) {
    fill_doubles(lower[i], i, -0.02, 0.02);
    lower[i][i] = random_real(1, 2);
    for (int j = 0; j <= i; j++) x[i] += lower[i][j] * solution[j];
  }
  kernel(N, lower, x);
  return report_double("dtrsv", sum_doubles(x, N), sum_doubles(solution, N));
}
