/* The 0-1 knapsack problem by dynamic programming over one row, from the greatest capacity down. */
#include "../benchmark.h"

#define ITEMS 20
#define CAPACITY 400

int32_t weight[ITEMS], worth[ITEMS], best[CAPACITY + 1];

KERNEL void kernel(int items, int capacity) {
  for (int item = 0; item < items; item++) {
    for (int room = capacity; room >= weight[item]; room--) {
      int with_item = best[room - weight[item]] + worth[item];
      if (with_item > best[room]) best[room] = with_item;
    }
  }
}

int main(void) {
  fill_ints(weight, ITEMS, 1, 80);
  fill_ints(worth, ITEMS, 1, 500);
  kernel(ITEMS, CAPACITY);
  for (int room = 1; room <= CAPACITY; room++) check(best[room] >= best[room - 1]);
  return report_integer("knapsack", hash_ints(best, CAPACITY + 1), 0x3946d803);
}
