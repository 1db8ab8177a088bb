/* Livermore kernel 1, a hydrodynamics fragment: x(k) = q + y(k) (r z(k+10) + t z(k+11)). */
#include "../benchmark.h"

#define N 1001

double x[N], y[N], z[N + 11];

KERNEL void kernel(int n, double q, double r, double t) {
  for (int k = 0; k < n; k++) x[k] = q + y[k] * (r * z[k + 10] + t * z[k + 11]);
}

int main(void) {
  fill_doubles(y, N, 0, 1);
  fill_doubles(z, N + 11, 0, 1);
  for (int pass = 0; pass < 5; pass++) kernel(N, 0.5, 0.3, 0.7);
  return report_double("hydro", sum_doubles(x, N), 6.225044750803e+03);
}
