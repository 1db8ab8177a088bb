/* For each of many keys, the first place in a sorted array whose element is not less. */
#include "../benchmark.h"

#define N 1000
#define QUERIES 400

KERNEL void kernel(const int32_t *sorted, int n, const int32_t *keys, int32_t *places, int queries) {
  for (int q = 0; q < queries; q++) {
    int low = 0, high = n;
    while (low < high) {
      int middle = (low + high) / 2;
      if (sorted[middle] < keys[q]) low = middle + 1;
      else high = middle;
    }
    places[q] = low;
  }
}

int main(void) {
  static int32_t sorted[N], keys[QUERIES], places[QUERIES];
  for (int i = 1; i < N; i++) sorted[i] = sorted[i - 1] + random_int(0, 20);
  fill_ints(keys, QUERIES, 1, sorted[N - 1]);
  kernel(sorted, N, keys, places, QUERIES);
  for (int q = 0; q < QUERIES; q++) check(sorted[places[q] - 1] < keys[q] && keys[q] <= sorted[places[q]]);
  return report_integer("binary-search", hash_ints(places, QUERIES), 0x2ddc363d);
}
