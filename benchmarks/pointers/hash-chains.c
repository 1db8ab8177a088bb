/* Look keys up in a hash table of linked chains, with a prime number of buckets. */
#include "../benchmark.h"

#define N 600
#define BUCKETS 127

struct entry {
  unsigned key, value;
  struct entry *next;
};

struct table {
  unsigned size;
  struct entry **buckets;
};

static const struct entry *find(const struct table *table, unsigned key) {
  for (const struct entry *entry = table->buckets[key % table->size]; entry; entry = entry->next)
    if (entry->key == key) return entry;
  return NULL;
}

KERNEL unsigned kernel(const struct table *table, const int *keys, int count) {
  unsigned total = 0;
  for (int i = 0; i < count; i++) {
    const struct entry *entry = find(table, keys[i]);
    if (entry) total += entry->value;
  }
  return total;
}

int main(void) {
  static struct entry entries[N], *buckets[BUCKETS];
  static int keys[2 * N];
  struct table table = {BUCKETS, buckets};
  unsigned expected = 0;
  fill_permutation(keys, 2 * N);
  for (int i = 0; i < N; i++) {
    entries[i].key = keys[2 * i];
    expected += entries[i].value = random_int(1, 1000);
    entries[i].next = buckets[entries[i].key % BUCKETS];
    buckets[entries[i].key % BUCKETS] = &entries[i];
  }
  return report_integer("hash-chains", kernel(&table, keys, 2 * N), expected);
}
