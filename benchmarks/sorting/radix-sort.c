/* Radix sort of 32-bit keys, a byte at a time from the least significant. */
#include "../benchmark.h"

#define N 1000

static void sort_by_byte(const uint32_t *from, uint32_t *to, int n, int shift) {
  int start[257] = {0};
  for (int i = 0; i < n; i++) start[(from[i] >> shift & 255) + 1]++;
  for (int digit = 1; digit < 256; digit++) start[digit] += start[digit - 1];
  for (int i = 0; i < n; i++) to[start[from[i] >> shift & 255]++] = from[i];
}

KERNEL void kernel(uint32_t *keys, uint32_t *spare, int n) {
  for (int shift = 0; shift < 32; shift += 16) {
    sort_by_byte(keys, spare, n, shift);
    sort_by_byte(spare, keys, n, shift + 8);
  }
}

int main(void) {
  static uint32_t keys[N], spare[N];
  for (int i = 0; i < N; i++) keys[i] = random_bits();
  kernel(keys, spare, N);
  for (int i = 1; i < N; i++) check(keys[i - 1] <= keys[i]);
  return report_integer("radix-sort", hash_ints(keys, N), 0x3f34574b);
}
