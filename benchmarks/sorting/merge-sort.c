/* Bottom-up merge sort of doubles. */
#include "../benchmark.h"

#define N 600

static void merge(const double *from, double *to, int low, int middle, int high) {
  int left = low, right = middle, out = low;
  while (left < middle && right < high) to[out++] = from[right] < from[left] ? from[right++] : from[left++];
  while (left < middle) to[out++] = from[left++];
  while (right < high) to[out++] = from[right++];
}

/* Returns whichever buffer holds the result. */
KERNEL double *kernel(double *a, double *spare, int n) {
  for (int width = 1; width < n; width *= 2) {
    for (int low = 0; low < n; low += 2 * width) {
      int middle = low + width < n ? low + width : n;
      merge(a, spare, low, middle, middle + width < n ? middle + width : n);
    }
    double *held = a;
    a = spare;
    spare = held;
  }
  return a;
}

int main(void) {
  static double a[N], spare[N];
  fill_doubles(a, N, 0, 1);
  const double *sorted = kernel(a, spare, N);
  for (int i = 1; i < N; i++) check(sorted[i - 1] <= sorted[i]);
  return report_double("merge-sort", sum_doubles(sorted, N), 2.489078308105e+03);
}
