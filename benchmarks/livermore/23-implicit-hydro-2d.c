/* Livermore kernel 23, implicit hydrodynamics in two dimensions: an under-relaxed sweep in place. */
#include "../benchmark.h"

#define ROWS 7
#define N 101

typedef double Mesh[ROWS][N];
Mesh a, north, south, east, west, source;

KERNEL void kernel(int rows, int n) {
  for (int j = 1; j < rows - 1; j++) {
    for (int k = 1; k < n - 1; k++) {
      double target = a[j + 1][k] * north[j][k] + a[j - 1][k] * south[j][k] + a[j][k + 1] * east[j][k] +
                      a[j][k - 1] * west[j][k] + source[j][k];
      a[j][k] += 0.175 * (target - a[j][k]);
    }
  }
}

int main(void) {
  fill_doubles(a, ROWS * N, 0, 1);
  fill_doubles(north, ROWS * N, 0, 0.25);
  fill_doubles(south, ROWS * N, 0, 0.25);
  fill_doubles(east, ROWS * N, 0, 0.25);
  fill_doubles(west, ROWS * N, 0, 0.25);
  fill_doubles(source, ROWS * N, 0, 1);
  for (int sweep = 0; sweep < 4; sweep++) kernel(ROWS, N);
  return report_double("implicit-hydro-2d", sum_doubles(a, ROWS * N), 3.566847114880e+03);
}
