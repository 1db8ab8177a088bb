/* BLAS dnrm2: the Euclidean norm, rescaled as it goes so that no square overflows. */
#include <math.h>

#include "../benchmark.h"

#define N 600

KERNEL double kernel(int n, const double *x) {
  double scale = 0, squares = 1;
  for (int i = 0; i < n; i++) {
    if (x[i] == 0) continue;
    double size = fabs(x[i]);
    if (size > scale) {
      squares = 1 + squares * (scale / size) * (scale / size);
      scale = size;
    } else {
      squares += (size / scale) * (size / scale);
    }
  }
  return scale * sqrt(squares);
}

int main(void) {
  static double x[N];
  double norm = 0, squares = 0;
  fill_doubles(x, N, -50, 50);
  for (int i = 0; i < N; i += 13) x[i] = 0;
  for (int pass = 0; pass < 4; pass++) norm = kernel(N, x);
  for (int i = 0; i < N; i++) squares += x[i] * x[i];
  return report_double("dnrm2", norm, sqrt(squares));
}
