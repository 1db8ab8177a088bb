/* Straight-line loads and stores that look redundant or dead, and are not. */
#include "harness.h"

typedef __UINTPTR_TYPE__ address;
static int *kept;
static int named_only;
KERNEL void keep(int *p) { kept = p; }
KERNEL void bump(void) { ++*kept; }
KERNEL int read_kept(void) { return *kept; }
KERNEL void bump_named(void) { named_only++; }
KERNEL void bump_indirectly(void) { bump_named(); }

KERNEL int escaped(int n) { int local = n; keep(&local); local = 2 * n; bump(); return local; }
KERNEL int read_by_callee(int n) { int local; keep(&local); local = n; int seen = read_kept(); local = 0; return seen + read_kept(); }
KERNEL int written_two_calls_down(int n) { named_only = n; bump_indirectly(); return named_only; }
KERNEL int through_integers(int n) { int local[2] = { n, n }; *(int *)(((address)local >> 2 << 2) + 4) = 7; return local[1]; }
KERNEL int through_a_difference(int *other, int n) { int local = n; *(int *)((address)other + ((address)&local - (address)other)) = 9; return local; }
KERNEL int through_a_stored_difference(int n) {
  static int anchor;
  static volatile address distance;
  distance = (address)ints - (address)&anchor;
  ints[0] = n;
  *(int *)((address)&anchor + distance) = 3;
  return ints[0];
}
KERNEL int one_of_two(int n) { int a = 1, b = 2; int *p = n & 1 ? &a : &b; *p = n; return 100 * a + b; }
KERNEL int on_one_path(int *a, int *b, int n) { int before = *a; if (n & 1) *b = n; return 100 * before + *a; }
KERNEL int in_a_loop_between(int *a, int n) { int before = a[3]; for (int i = 0; i < n; i++) a[i] = i; return 100 * before + a[3]; }
KERNEL void overwritten_on_one_path(int *a, int n) { *a = 1; if (n & 1) *a = 2; }
KERNEL void overwritten_next_time(int *a, int n) { for (int i = 0; i < n; i++) { a[i] = 1; if (a[i + 50] > 0) a[i] = 2; } }
KERNEL int parts(int n) {
  union { unsigned long long all; unsigned words[2]; unsigned short halves[4]; unsigned char each[8]; float real; } u;
  u.all = 0x8877665544332211ull * (unsigned)(n + 1);
  u.each[5] = (unsigned char)(n + 250);
  mix(u.words[0]); mix(u.words[1]); mix(u.halves[1]); mix(u.each[7]); mix(u.each[5]);
  u.real = (float)n;
  return (int)u.words[0];
}
KERNEL int bytes_of_an_int(int *a, unsigned char *b, int n) { *a = n; b[1] = 1; return *a; }
struct block { int items[8]; };
KERNEL int copied(struct block *to, const struct block *from, int n) { struct block local = *from; local.items[n & 7] = -n; to->items[2] = 99; *to = local; return to->items[2]; }
KERNEL int cleared(int n) { struct block local = { { 0 } }; local.items[n & 7] = 5; return 10 * local.items[3] + local.items[7]; }

int main(void) {
  TRIPS(mix(escaped(n)));
  TRIPS(mix(read_by_callee(n)));
  TRIPS(mix(written_two_calls_down(n)));
  TRIPS(mix(through_integers(n)));
  TRIPS(mix(through_a_difference(ints, n)));
  TRIPS(mix(through_a_stored_difference(n)));
  TRIPS(mix(one_of_two(n)));
  TRIPS(mix(on_one_path(ints, ints + n / 10, n)));
  TRIPS(mix(in_a_loop_between(ints, n)));
  TRIPS(overwritten_on_one_path(ints, n));
  TRIPS(overwritten_next_time(ints, n));
  TRIPS(mix(parts(n)));
  TRIPS(mix(bytes_of_an_int(ints, (unsigned char *)ints, n)));
  TRIPS(mix(copied((struct block *)ints, (struct block *)ints + 1, n)));
  TRIPS(mix(cleared(n)));
  return 0;
}
