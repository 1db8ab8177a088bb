/* Trip counts, counters that wrap, and values that leave a loop. */
#include "harness.h"

#define INT_MAX 2147483647
#define INT_MIN (-INT_MAX - 1)

KERNEL void wrapping_byte(int *a, unsigned char from, unsigned char to) { for (unsigned char i = from; i != to; i++) a[i % SIZE] += i; }
KERNEL void wrapping_index(int *a, int n) { signed char k = 120; for (int i = 0; i < n; i++) a[(k++ + 128) % SIZE] += i; }
KERNEL void wrapping_unsigned(int *a, unsigned from, int n) { for (unsigned i = from; i != from + n; i++) a[i + 10] += 1; }
KERNEL void unsigned_minus_one(int *a, unsigned back, unsigned n) { for (unsigned i = 1; i < n; i++) a[i] += a[i + back]; }
KERNEL int near_the_top(int from, int to) { int sum = 0; for (int i = from; i < to; i++) sum += i & 7; return sum; }
KERNEL int near_the_bottom(int from, int to) { int sum = 0; for (int i = from; i > to; i -= 2) sum += i & 7; return sum; }
KERNEL int whole_range(int from, int to) { int trips = 0; for (int i = from; i < to; i += 1 << 24) ints[trips++ % SIZE]++; return trips; }
KERNEL int unsigned_by_three(unsigned from, unsigned to) { int trips = 0; for (unsigned i = from; i < to; i += 3) if (++trips > 40) break; return trips; }
KERNEL int wraps_before_it_ends(unsigned from) { int trips = 0; for (unsigned i = from; i > 1; i += 3 << 22) ints[trips++ % SIZE]++; return trips; }
KERNEL int at_least_once(int from, int to) { int i = from; do ints[i + 50] += 2; while (++i < to); return i; }
KERNEL int inclusive(int from, int to) { int i = from; do { ints[i + 50]++; i += 3; } while (i <= to); return i; }
KERNEL int inclusive_down(int from, int to) { int i = from; do ints[i + 50]--; while ((i -= 2) >= to); return i; }
KERNEL int count_down(unsigned n) { int k = 0; while (n--) ints[k += 2] = (int)n; return k + (int)n; }
KERNEL int closing_in(int *a, int n) { int i = 0, j = n; for (; i < j; i++, j--) { int t = a[i]; a[i] = a[j]; a[j] = t; } return 100 * i + j; }
KERNEL int pointers_closing_in(int *low, int *high) { int *start = low; while (low < high) *low++ += *high--; return (int)(low - start); }
struct triple { int x, y, z; };
KERNEL void structs(struct triple *p, struct triple *end) { for (; p < end; p++) p->x = p->y + p->z; }
KERNEL void structs_until(struct triple *p, struct triple *end) { for (; p != end; p++) p->z -= p->y; }
KERNEL void stored_bound(int *a, int *bound) { for (int i = 0; i < *bound; i++) a[i] = 5; }
KERNEL int early_exit(const int *a, int key, int n) {
  int i, sum = 0, last = -1;
  for (i = 0; i < n; i++) { if (a[i] == key) break; sum += a[i]; last = 3 * i; }
  return 10000 * i + 100 * sum + last;
}
KERNEL int leaves_two_loops(int key, int m, int n) {
  int i, j = -1;
  for (i = 0; i < m; i++) for (j = 0; j < n; j++) if (ints[10 * i + j] == key) goto found;
  i = -i;
found:
  return 100 * i + j;
}
KERNEL int running_index(int m, int n) { int k = 0; for (int i = 0; i < m; i++) for (int j = 0; j < n; j++) ints[k++] += i; return k; }
KERNEL int halving(int n) { int code = 0; for (int bit = 8; bit > 0; bit >>= 1) if (n >= bit) { n -= bit; code += bit * bit; } return code; }
KERNEL int does_nothing(int n) { int k = 7; for (int i = 0; i < n; i++) k += 5; return k; }
KERNEL int several_back_edges(int n) { int i = 0, k = 0; while (i < n) { if (ints[i++] < 0) continue; if (++k & 1) continue; ints[i]++; } return k; }
KERNEL void long_long_counter(long long from, long long to) { for (long long i = from; i < to; i++) ints[i - from] += (int)i; }

int main(void) {
  TRIPS(wrapping_byte(ints, 250, (unsigned char)(250 + n)));
  TRIPS(wrapping_index(ints, n));
  TRIPS(wrapping_unsigned(ints, -7u, n));
  TRIPS(unsigned_minus_one(ints, -1u, n));
  TRIPS(mix(near_the_top(INT_MAX - n, INT_MAX)));
  TRIPS(mix(near_the_top(INT_MAX, INT_MIN + n)));
  TRIPS(mix(near_the_bottom(INT_MIN + 2 + n, INT_MIN + 1)));
  TRIPS(mix(whole_range(INT_MIN + n, INT_MAX - (1 << 24))));
  TRIPS(mix(unsigned_by_three(-10u - n, -1u)));
  TRIPS(mix(wraps_before_it_ends(1 - (unsigned)(n + 400) * (3 << 22))));
  OVERLAPS(mix(at_least_once(n, d)));
  OVERLAPS(mix(inclusive(n - 5, d)));
  OVERLAPS(mix(inclusive_down(n - 5, d)));
  TRIPS(mix(count_down(n)));
  TRIPS(mix(closing_in(ints, n)));
  TRIPS(mix(pointers_closing_in(ints + 1, ints + n)));
  TRIPS(structs((struct triple *)ints, (struct triple *)ints + n));
  TRIPS(structs_until((struct triple *)ints, (struct triple *)ints + n));
  TRIPS((ints[7] = n, stored_bound(ints, ints + 7)));
  TRIPS(mix(early_exit(ints, 4, n)));
  SHAPES(mix(leaves_two_loops(5, m, n)));
  SHAPES(mix(running_index(m, n)));
  TRIPS(mix(halving(n)));
  TRIPS(mix(does_nothing(n)));
  TRIPS(mix(several_back_edges(n)));
  TRIPS(long_long_counter(0xfffffff9LL, 0xfffffff9LL + n));
  return 0;
}
