/* BLAS isamax: the place of the first float of greatest magnitude. */
#include <math.h>

#include "../benchmark.h"

#define N 900

KERNEL int kernel(int n, const float *x) {
  int place = 0;
  float greatest = fabsf(x[0]);
  for (int i = 1; i < n; i++) {
    if (fabsf(x[i]) > greatest) {
      greatest = fabsf(x[i]);
      place = i;
    }
  }
  return place;
}

int main(void) {
  static float x[N];
  uint32_t hash = 0;
  fill_floats(x, N, -1, 1);
  for (int pass = 0; pass < 6; pass++) {
    int place = kernel(N, x);
    for (int i = 0; i < N; i++) check(x[i] * (double)x[i] <= x[place] * (double)x[place]);
    hash = mix(hash, place);
    x[place] = 0;
  }
  return report_integer("isamax", hash, 0x691d8127);
}
