/* Livermore kernel 22, the Planckian distribution: w = x / (exp(u / v) - 1), with the exponent capped. */
#include <math.h>

#include "../benchmark.h"

#define N 101

double u[N], v[N], w[N], x[N], y[N];

KERNEL void kernel(int n, double cap) {
  for (int k = 0; k < n; k++) {
    y[k] = u[k] < cap * v[k] ? u[k] / v[k] : cap;
    w[k] = x[k] / (exp(y[k]) - 1.0);
  }
}

int main(void) {
  fill_doubles(u, N, 0.5, 4);
  fill_doubles(v, N, 0.05, 1);
  fill_doubles(x, N, 0, 1);
  for (int pass = 0; pass < 6; pass++) kernel(N, 20.0);
  return report_double("planckian", sum_doubles(w, N), 5.036630857850e+01);
}
