/* Advection on a line with the minmod slope limiter: fluxes at the cell faces, then the update. */
#include "../benchmark.h"

#define N 400

double density[N], flux[N];

static double minmod(double a, double b) {
  if (a > 0 && b > 0) return a < b ? a : b;
  if (a < 0 && b < 0) return a > b ? a : b;
  return 0;
}

KERNEL void kernel(int n, double courant) {
  for (int i = 1; i < n - 1; i++) {
    double slope = minmod(density[i] - density[i - 1], density[i + 1] - density[i]);
    flux[i] = courant * (density[i] + 0.5 * (1 - courant) * slope);
  }
  for (int i = 2; i < n - 1; i++) density[i] -= flux[i] - flux[i - 1];
}

int main(void) {
  fill_doubles(density, N, 1, 2);
  for (int step = 0; step < 8; step++) kernel(N, 0.4);
  for (int i = 0; i < N; i++) check(density[i] >= 1 && density[i] <= 2);
  return report_double("upwind-limiter", sum_doubles(density, N), 5.058486054942e+03);
}
