/* Livermore kernel 17, an implicit conditional computation: a backward recurrence that switches between two models. */
#include "../benchmark.h"

#define N 101

double vsp[N], vstp[N], vxne[N], vxnd[N], ve3[N], vlr[N], vlin[N];

KERNEL void kernel(int n) {
  const double scale = 5.0 / 3.0;
  double state = 1.0 / 3.0, energy = 1.03 / 3.07;
  for (int i = n - 1; i > 0; i--) {
    double linear = state * vlr[i] + vlin[i];
    double previous = vxne[i];
    double limit = scale * linear;
    vxnd[i] = energy;
    if (state > limit || previous > limit) {
      energy = state * vsp[i] + vstp[i];
      vxne[i] = energy;
      ve3[i] = energy;
    } else {
      ve3[i] = linear;
      energy = linear + linear - state;
      vxne[i] = linear + linear - previous;
    }
    state = energy;
  }
}

int main(void) {
  fill_doubles(vsp, N, 0.1, 0.6);
  fill_doubles(vstp, N, 0.1, 0.6);
  fill_doubles(vxne, N, 0.1, 1);
  fill_doubles(vlr, N, 0.1, 0.5);
  fill_doubles(vlin, N, 0.1, 0.4);
  for (int pass = 0; pass < 15; pass++) kernel(N);
  double sum = sum_doubles(vxne, N) + 2 * sum_doubles(vxnd, N) + 3 * sum_doubles(ve3, N);
  return report_double("implicit-conditional", sum, 2.308739840851e+03);
}
