/* Conjugate gradients on a symmetric matrix stored as three diagonals, until the residual is small. */
#include "../benchmark.h"

#define N 200

KERNEL void kernel(int n, const double *diagonal, const double *beside, double *residual, double *x) {
  double direction[N + 2] = {0}, product[N];
  double *p = direction + 1;
  double norm = 0;
  for (int i = 0; i < n; i++) {
    p[i] = residual[i];
    norm += residual[i] * residual[i];
  }
  while (norm > 1e-14) {
    double curvature = 0, next_norm = 0;
    for (int i = 0; i < n; i++) {
      product[i] = beside[i] * p[i - 1] + diagonal[i] * p[i] + beside[i + 1] * p[i + 1];
      curvature += p[i] * product[i];
    }
    double step = norm / curvature;
    for (int i = 0; i < n; i++) {
      x[i] += step * p[i];
      residual[i] -= step * product[i];
      next_norm += residual[i] * residual[i];
    }
    for (int i = 0; i < n; i++) p[i] = residual[i] + next_norm / norm * p[i];
    norm = next_norm;
  }
}

int main(void) {
  static double diagonal[N], beside[N + 1], right[N], residual[N], x[N];
  fill_doubles(diagonal, N, 3, 4);
  fill_doubles(beside, N + 1, -1, 0);
  fill_doubles(right, N, 0, 1);
  for (int i = 0; i < N; i++) residual[i] = right[i];
  kernel(N, diagonal, beside, residual, x);
  for (int i = 1; i < N - 1; i++)
    check(within(beside[i] * x[i - 1] + diagonal[i] * x[i] + beside[i + 1] * x[i + 1], right[i], 1e-6));
  return report_double("conjugate-gradient", sum_doubles(x, N), 3.275196897422e+02);
}
