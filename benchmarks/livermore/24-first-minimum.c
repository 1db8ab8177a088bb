/* Livermore kernel 24: the place of a vector's first minimum. */
#include "../benchmark.h"

#define N 1001

double x[N];

KERNEL int kernel(int n) {
  int least = 0;
  for (int k = 1; k < n; k++)
    if (x[k] < x[least]) least = k;
  return least;
}

int main(void) {
  uint32_t hash = 0;
  fill_doubles(x, N, 0, 1);
  for (int pass = 0; pass < 6; pass++) {
    int least = kernel(N);
    for (int k = 0; k < N; k++) check(k < least ? x[k] > x[least] : x[k] >= x[least]);
    hash = mix(hash, least);
    x[least] = 1;
  }
  return report_integer("first-minimum", hash, 0x68014cbc);
}
