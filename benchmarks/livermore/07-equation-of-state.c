/* Livermore kernel 7, an equation of state: a nested polynomial over seven neighbouring values of u. */
#include "../benchmark.h"

#define N 995

double x[N], y[N], z[N], u[N + 6];

KERNEL void kernel(int n, double q, double r, double t) {
  for (int k = 0; k < n; k++) {
    double near = u[k + 3] + r * (u[k + 2] + r * u[k + 1]);
    double far = u[k + 6] + q * (u[k + 5] + q * u[k + 4]);
    x[k] = u[k] + r * (z[k] + r * y[k]) + t * (near + t * far);
  }
}

int main(void) {
  fill_doubles(y, N, 0, 1);
  fill_doubles(z, N, 0, 1);
  fill_doubles(u, N + 6, 0, 1);
  for (int pass = 0; pass < 3; pass++) kernel(N, 0.4, 0.6, 0.3);
  return report_double("equation-of-state", sum_doubles(x, N), 1.112588335803e+04);
}
