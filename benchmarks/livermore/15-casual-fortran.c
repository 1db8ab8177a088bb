/* Livermore kernel 15, "casual Fortran": upwind speeds on a staggered mesh, chosen by nested comparisons. */
#include <math.h>

#include "../benchmark.h"

#define ROWS 7
#define N 101

double vy[ROWS][N], vs[ROWS][N], vf[ROWS][N], vg[ROWS][N], vh[ROWS][N];

static double larger(double a, double b) { return a > b ? a : b; }

KERNEL void kernel(int rows, int n) {
  const double rising = 0.053, falling = 0.073;
  for (int j = 1; j < rows; j++) {
    for (int k = 1; k < n; k++) {
      if (j == rows - 1) {
        vy[j][k] = 0;
        continue;
      }
      double across, depth;
      double scale = vh[j + 1][k] > vh[j][k] ? rising : falling;
      if (vf[j][k] < vf[j][k - 1]) {
        across = larger(vh[j][k - 1], vh[j + 1][k - 1]);
        depth = vf[j][k - 1];
      } else {
        across = larger(vh[j][k], vh[j + 1][k]);
        depth = vf[j][k];
      }
      vy[j][k] = sqrt(vg[j][k] * vg[j][k] + across * across) * scale / depth;
      if (k == n - 1) {
        vs[j][k] = 0;
        continue;
      }
      if (vf[j][k] < vf[j - 1][k]) {
        across = larger(vg[j - 1][k], vg[j - 1][k + 1]);
        depth = vf[j - 1][k];
        scale = falling;
      } else {
        across = larger(vg[j][k], vg[j][k + 1]);
        depth = vf[j][k];
        scale = rising;
      }
      vs[j][k] = sqrt(vh[j][k] * vh[j][k] + across * across) * scale / depth;
    }
  }
}

int main(void) {
  fill_doubles(vf, ROWS * N, 1, 2);
  fill_doubles(vg, ROWS * N, 0, 1);
  fill_doubles(vh, ROWS * N, 0, 1);
  for (int pass = 0; pass < 2; pass++) kernel(ROWS, N);
  return report_double("casual-fortran", sum_doubles(vy, ROWS * N) + 2 * sum_doubles(vs, ROWS * N), 4.322043419104e+02);
}
