/* Heapsort of integers. */
#include "../benchmark.h"

#define N 600

static void sift_down(int32_t *heap, int parent, int size) {
  int32_t value = heap[parent];
  for (int child; (child = 2 * parent + 1) < size; parent = child) {
    if (child + 1 < size && heap[child + 1] > heap[child]) child++;
    if (heap[child] <= value) break;
    heap[parent] = heap[child];
  }
  heap[parent] = value;
}

KERNEL void kernel(int32_t *a, int n) {
  for (int i = n / 2 - 1; i >= 0; i--) sift_down(a, i, n);
  while (--n > 0) {
    int32_t greatest = a[0];
    a[0] = a[n];
    a[n] = greatest;
    sift_down(a, 0, n);
  }
}

int main(void) {
  static int32_t a[N];
  fill_ints(a, N, -30000, 30000);
  kernel(a, N);
  for (int i = 1; i < N; i++) check(a[i - 1] <= a[i]);
  return report_integer("heapsort", hash_ints(a, N), 0x8e1316f5);
}
