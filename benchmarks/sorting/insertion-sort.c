/* Insertion sort of integers. */
#include "../benchmark.h"

#define N 200

KERNEL void kernel(int32_t *a, int n) {
  for (int i = 1; i < n; i++) {
    int32_t key = a[i];
    int j = i - 1;
    while (j >= 0 && a[j] > key) {
      a[j + 1] = a[j];
      j--;
    }
    a[j + 1] = key;
  }
}

int main(void) {
  static int32_t a[N];
  fill_ints(a, N, -10000, 10000);
  kernel(a, N);
  for (int i = 1; i < N; i++) check(a[i - 1] <= a[i]);
  return report_integer("insertion-sort", hash_ints(a, N), 0x1445c3af);
}
