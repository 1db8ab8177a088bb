/* Count distinct keys by inserting them into a hash table with linear probing. */
#include "../benchmark.h"

#define KEYS 1500
#define SLOT_BITS 11
#define SLOTS (1 << SLOT_BITS)
#define GREATEST_KEY 4000

KERNEL int kernel(const int32_t *keys, int count, int32_t *table) {
  int distinct = 0;
  for (int i = 0; i < count; i++) {
    uint32_t slot = (uint32_t)keys[i] * 0x85ebca6bu >> (32 - SLOT_BITS);
    while (table[slot] != 0 && table[slot] != keys[i]) slot = (slot + 1) % SLOTS;
    if (table[slot] == 0) {
      table[slot] = keys[i];
      distinct++;
    }
  }
  return distinct;
}

int main(void) {
  static int32_t keys[KEYS], table[SLOTS];
  static char seen[GREATEST_KEY + 1];
  int distinct = 0;
  fill_ints(keys, KEYS, 1, GREATEST_KEY);
  for (int i = 0; i < KEYS; i++) {
    distinct += !seen[keys[i]];
    seen[keys[i]] = 1;
  }
  check(kernel(keys, KEYS, table) == distinct);
  check(kernel(keys, KEYS, table) == 0);
  return report_integer("open-addressing", hash_ints(table, SLOTS), 0xb96957b7);
}
