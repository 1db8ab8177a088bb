/* Explicit steps of the heat equation on a rod, between two buffers that swap. */
#include "../benchmark.h"

#define N 500

KERNEL void kernel(int n, int steps, double rate, double *now, double *next) {
  for (int step = 0; step < steps; step++) {
    for (int i = 1; i < n - 1; i++) next[i] = now[i] + rate * (now[i - 1] - 2 * now[i] + now[i + 1]);
    double *held = now;
    now = next;
    next = held;
  }
}

int main(void) {
  static double rod[N], spare[N];
  double heat = 0;
  fill_doubles(rod + 20, N - 40, 0, 1);
  for (int i = 0; i < N; i++) heat += rod[i];
  kernel(N, 12, 0.2, rod, spare);
  /* No heat has reached the ends, so none is lost. */
  for (int i = 0; i < N; i++) heat -= rod[i];
  check(within(heat, 0, 1e-9));
  return report_double("heat-1d", sum_doubles(rod, N), 1.885989130075e+03);
}
