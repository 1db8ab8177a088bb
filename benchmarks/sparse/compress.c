/* Pack the entries of a dense vector that exceed a threshold, with their places. */
#include "../benchmark.h"

#define N 1000

KERNEL int kernel(int n, const double *dense, double threshold, double *value, int *place) {
  int count = 0;
  for (int i = 0; i < n; i++) {
    if (dense[i] > threshold || dense[i] < -threshold) {
      value[count] = dense[i];
      place[count++] = i;
    }
  }
  return count;
}

int main(void) {
  static double dense[N], value[N];
  static int place[N];
  double sum = 0;
  fill_doubles(dense, N, -1, 2);
  for (int pass = 1; pass <= 6; pass++) {
    int count = kernel(N, dense, 0.25 * pass, value, place);
    for (int k = 0; k < count; k++) check(value[k] == dense[place[k]]);
    sum += count + sum_doubles(value, count);
  }
  return report_double("compress", sum, 2.583095381165e+04);
}
