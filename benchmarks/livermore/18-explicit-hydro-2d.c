/* Livermore kernel 18, explicit hydrodynamics in two dimensions: face forces, then velocities, then positions. */
#include "../benchmark.h"

#define ROWS 7
#define N 101

typedef double Mesh[ROWS][N];
Mesh pressure, viscosity, mass, r, z, u, v, force_a, force_b;

KERNEL void kernel(int rows, int n, double s, double t) {
  for (int k = 1; k < rows - 1; k++) {
    for (int j = 1; j < n - 1; j++) {
      force_a[k][j] = (pressure[k + 1][j - 1] + viscosity[k + 1][j - 1] - pressure[k][j - 1] - viscosity[k][j - 1]) *
                      (r[k][j] + r[k][j - 1]) / (mass[k][j - 1] + mass[k + 1][j - 1]);
      force_b[k][j] = (pressure[k][j - 1] + viscosity[k][j - 1] - pressure[k][j] - viscosity[k][j]) *
                      (r[k][j] + r[k - 1][j]) / (mass[k][j] + mass[k][j - 1]);
    }
  }
  for (int k = 1; k < rows - 1; k++) {
    for (int j = 1; j < n - 1; j++) {
      u[k][j] += s * (force_a[k][j] * (z[k][j] - z[k][j + 1]) - force_a[k][j - 1] * (z[k][j] - z[k][j - 1]) -
                      force_b[k][j] * (z[k][j] - z[k - 1][j]) + force_b[k + 1][j] * (z[k][j] - z[k + 1][j]));
      v[k][j] += s * (force_a[k][j] * (r[k][j] - r[k][j + 1]) - force_a[k][j - 1] * (r[k][j] - r[k][j - 1]) -
                      force_b[k][j] * (r[k][j] - r[k - 1][j]) + force_b[k + 1][j] * (r[k][j] - r[k + 1][j]));
    }
  }
  for (int k = 1; k < rows - 1; k++) {
    for (int j = 1; j < n - 1; j++) {
      r[k][j] += t * u[k][j];
      z[k][j] += t * v[k][j];
    }
  }
}

int main(void) {
  fill_doubles(pressure, ROWS * N, 1, 2);
  fill_doubles(viscosity, ROWS * N, 0, 1);
  fill_doubles(mass, ROWS * N, 1, 2);
  fill_doubles(r, ROWS * N, 1, 2);
  fill_doubles(z, ROWS * N, 1, 2);
  for (int step = 0; step < 2; step++) kernel(ROWS, N, 0.41, 0.37);
  double sum = sum_doubles(r, ROWS * N) + 2 * sum_doubles(z, ROWS * N);
  return report_double("explicit-hydro-2d", sum, 2.704502880963e+04);
}
