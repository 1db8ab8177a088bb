/* What `restrict` promises, and where the promise ends. */
#include "harness.h"

KERNEL void swapped(int *restrict a, int *restrict b, int n) {
  int *from = a, *to = b;
  for (int i = 0; i < n; i++) {
    to[i + 1] = from[i] + to[i];
    int *other = from; from = to; to = other;
  }
}

static inline void step(int *restrict to, const int *restrict from) { *to = *from + 1; }
KERNEL void promised_for_one_call(int *a, int *b, int n) { for (int i = 0; i < n; i++) step(a + i, b + i); }
KERNEL void promised_for_four_calls(int *a, int *b) { for (int i = 0; i < 4; i++) step(a + i, b + i); }
KERNEL int read_after_the_call(int *a, int *b, int *c) { int before = *c; step(a, b); return before * 100 + *c; }

static inline void copy_row(int *restrict to, const int *restrict from, int n) { for (int i = 0; i < n; i++) to[i] = from[i] + 1; }
KERNEL void promised_for_one_row(int *a, int *b, int m, int n) { for (int j = 0; j < m; j++) copy_row(a + 10 * j, b + 10 * j, n); }

KERNEL void promised_for_one_iteration(int *a, int *b, int n) {
  for (int i = 0; i < n; i++) { int *restrict to = a + i; const int *restrict from = b + i; *to = *from * 2; }
}
KERNEL int two_blocks(int *x, int *y) {
  int first = *y;
  { int *restrict p = x; *p = 5; }
  { int *restrict q = y; return *q + 10 * first; }
}

static int *saved;
KERNEL int *recall(void) { return saved; }
KERNEL int based_through_memory(int *restrict p) { saved = p; *p = 1; *recall() = 2; return *p; }

int main(void) {
  TRIPS(swapped(ints, ints + 100, n));
  TRIPS(promised_for_one_call(ints + 1, ints, n));
  TRIPS(promised_for_four_calls(ints + 1, ints));
  TRIPS(mix(read_after_the_call(ints + n, ints + 50, ints + n)));
  SHAPES(promised_for_one_row(ints + 11, ints, m, n));
  SHAPES(promised_for_one_row(ints + 10, ints + 1, m, n));
  TRIPS(promised_for_one_iteration(ints + 1, ints, n));
  TRIPS(mix(two_blocks(ints + n, ints + n)));
  TRIPS(mix(based_through_memory(ints + n)));
  return 0;
}
