/* Recursive quicksort of integers, partitioning in one forward scan about the middle element. */
#include "../benchmark.h"

#define N 700

static void swap(int32_t *a, int32_t *b) {
  int32_t held = *a;
  *a = *b;
  *b = held;
}

static void sort(int32_t *a, int low, int high) {
  if (low >= high) return;
  swap(&a[low + (high - low) / 2], &a[high]);
  int32_t pivot = a[high];
  int split = low;
  for (int i = low; i < high; i++)
    if (a[i] < pivot) swap(&a[i], &a[split++]);
  swap(&a[split], &a[high]);
  sort(a, low, split - 1);
  sort(a, split + 1, high);
}

KERNEL void kernel(int32_t *a, int n) { sort(a, 0, n - 1); }

int main(void) {
  static int32_t a[N];
  fill_ints(a, N, -30000, 30000);
  kernel(a, N);
  for (int i = 1; i < N; i++) check(a[i - 1] <= a[i]);
  return report_integer("quicksort", hash_ints(a, N), 0x34828155);
}
