/* The first place of a key in an unsorted array, or -1. */
#include "../benchmark.h"

#define N 800

KERNEL int kernel(const int *items, int n, int key) {
  for (int i = 0; i < n; i++)
    if (items[i] == key) return i;
  return -1;
}

int main(void) {
  static int items[N];
  uint32_t hash = 0, expected = 0;
  fill_permutation(items, N);
  check(kernel(items, N, N) == -1);
  for (int place = 0; place < N; place += 47) {
    hash = mix(hash, kernel(items, N, items[place]));
    expected = mix(expected, place);
  }
  return report_integer("linear-search", hash, expected);
}
