/* Bubble sort of floats, stopping after a pass with no exchange. */
#include "../benchmark.h"

#define N 130

KERNEL void kernel(float *a, int n) {
  int exchanged;
  do {
    exchanged = 0;
    for (int i = 1; i < n; i++) {
      if (a[i - 1] > a[i]) {
        float held = a[i];
        a[i] = a[i - 1];
        a[i - 1] = held;
        exchanged = 1;
      }
    }
    n--;
  } while (exchanged);
}

int main(void) {
  static float a[N];
  fill_floats(a, N, 0, 1);
  kernel(a, N);
  for (int i = 1; i < N; i++) check(a[i - 1] <= a[i]);
  return report_float("bubble-sort", sum_floats(a, N), 5.51424713e+02);
}
