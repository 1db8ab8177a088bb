/* The number of bits in which two fingerprints differ, counted in parallel within each word. */
#include "../benchmark.h"

#define WORDS 512

KERNEL int kernel(const uint32_t *a, const uint32_t *b, int words) {
  int distance = 0;
  for (int i = 0; i < words; i++) {
    uint32_t x = a[i] ^ b[i];
    x -= x >> 1 & 0x55555555;
    x = (x & 0x33333333) + (x >> 2 & 0x33333333);
    x = (x + (x >> 4)) & 0x0f0f0f0f;
    distance += x * 0x01010101 >> 24;
  }
  return distance;
}

int main(void) {
  static uint32_t a[WORDS], b[WORDS];
  int distance = 0, expected = 0;
  for (int i = 0; i < WORDS; i++) {
    a[i] = random_bits();
    b[i] = random_bits();
    for (uint32_t bits = a[i] ^ b[i]; bits != 0; bits &= bits - 1) expected++;
  }
  for (int pass = 0; pass < 4; pass++) distance = kernel(a, b, WORDS);
  return report_integer("hamming-distance", distance, expected);
}
