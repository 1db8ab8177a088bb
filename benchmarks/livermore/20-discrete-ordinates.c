/* Livermore kernel 20, discrete ordinates transport: a recurrence through divisions and a clamp. */
#include "../benchmark.h"

#define N 500

double x[N], flux[N + 1], y[N], z[N], g[N], u[N], v[N], w[N], vx[N];

KERNEL void kernel(int n, double dk, double low, double high) {
  for (int k = 0; k < n; k++) {
    double divisor = y[k] - g[k] / (flux[k] + dk);
    double step = 0.2;
    if (divisor != 0) {
      step = z[k] / divisor;
      if (step > high) step = high;
      if (step < low) step = low;
    }
    x[k] = ((w[k] + v[k] * step) * flux[k] + u[k]) / (vx[k] + v[k] * step);
    flux[k + 1] = (x[k] - flux[k]) * step + flux[k];
  }
}

int main(void) {
  flux[0] = 0.5;
  fill_doubles(y, N, 2, 3);
  fill_doubles(z, N, 0, 2);
  fill_doubles(g, N, 0, 1);
  fill_doubles(u, N, 0, 1);
  fill_doubles(v, N, 0, 1);
  fill_doubles(w, N, 0, 1);
  fill_doubles(vx, N, 1, 2);
  for (int pass = 0; pass < 2; pass++) kernel(N, 1.0, 0.1, 0.7);
  return report_double("discrete-ordinates", sum_doubles(x, N) + sum_doubles(flux, N + 1), 4.311207619883e+03);
}
