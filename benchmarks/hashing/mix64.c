/* Scramble an array of 64-bit keys with the SplitMix64 finaliser, as a hash join does before it partitions. */
#include "../benchmark.h"

#define KEYS 600

KERNEL void kernel(const uint64_t *keys, uint64_t *hashes, int count) {
  for (int i = 0; i < count; i++) {
    uint64_t x = keys[i];
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9ull;
    x = (x ^ x >> 27) * 0x94d049bb133111ebull;
    hashes[i] = x ^ x >> 31;
  }
}

int main(void) {
  static uint64_t keys[KEYS], hashes[KEYS];
  uint32_t hash = 0;
  for (int i = 0; i < KEYS; i++) keys[i] = random_bits();
  for (int pass = 0; pass < 2; pass++) {
    kernel(keys, hashes, KEYS);
    kernel(hashes, keys, KEYS);
  }
  for (int i = 0; i < KEYS; i++) hash = mix(mix(hash, (uint32_t)keys[i]), (uint32_t)(keys[i] >> 32));
  return report_integer("mix64", hash, 0x415365d2);
}
