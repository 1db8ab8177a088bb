/* Dependences through memory from one iteration to another. */
#include "harness.h"

KERNEL void store_to_store(int *a, int n) { for (int i = 0; i < n; i++) { a[i] = i; a[i + 1] = -i; } }
KERNEL void store_to_store_back(int *a, int n) { for (int i = 0; i < n; i++) { a[i + 2] = i; a[i] = -i; } }
KERNEL void backwards_in_body(double *a, double *restrict b, int n) {
  for (int i = 0; i < n; i++) { b[i] = a[i] * 2; a[i + 1] = b[i] - 1; }
}
KERNEL void first_order(double *x, int n) { for (int i = 1; i < n; i++) x[i] = x[i - 1] * 0.5 + x[i]; }
KERNEL void third_order(int *x, int n) { for (int i = 3; i < n; i++) x[i] = x[i - 1] - x[i - 3]; }
KERNEL void narrow_recurrence(unsigned char *x, int n) { for (int i = 1; i < n; i++) x[i] = x[i - 1] / 3 + 250; }
KERNEL void downwards(int *x, int n) { for (int i = n; i > 0; i--) x[i - 1] += x[i] + x[i + 1]; }
KERNEL void reads_ahead(int *x, int n) { for (int i = 0; i < n; i++) x[i] = x[i + 1] + x[i + 2] + x[i + 3] + x[i + 4] + x[i + 5]; }
KERNEL void overwritten_between(int *x, int n) {
  for (int i = 0; i < n; i++) { int sum = x[i] + x[i + 1] + x[i + 2] + x[i + 3]; if (sum & 1) x[i + 2] = sum; }
}
KERNEL void bubble_pass(unsigned char *x, int n) {
  for (int i = 1; i < n; i++) if (x[i - 1] > x[i]) { int held = x[i]; x[i] = x[i - 1] + 200; x[i - 1] = held; }
}
KERNEL void knapsack_row(int *best, int weight, int n) {
  for (int room = n; room >= 0; room--) if (best[room - weight] + 3 > best[room]) best[room] = best[room - weight] + 3;
}
KERNEL void stepped_both_ways(int *p, int n) {
  for (int i = 0; i < n; i++) { p += 3; *p += i; p -= 2; *p += p[1]; }
}
KERNEL void stepped_and_back(int *p, int n) { for (int i = 0; i < n; i++) { *p++ += i; *p-- += 1; } }
KERNEL void crossing(int *a, int n) { for (int i = 0; i < n; i++) a[n - i] += a[i]; }
KERNEL void doubling(int *a, int n) { for (int i = 1; i < n; i++) a[2 * i] = a[i] + 1; }
KERNEL void any_stride(double *a, int stride, int n) { for (int i = 0; i < n; i++) a[i * stride] = a[i * stride] * 2 + 1; }
KERNEL void column_recurrence(double *a, int stride, int n) {
  for (int i = 1; i < n; i++) a[i * stride] = a[(i - 1) * stride] + a[i * stride + 1];
}
KERNEL void mixed_widths(unsigned char *b, int n) {
  for (int i = 0; i < n; i++) ((int *)b)[i + 1] += b[4 * i + 1] + b[i];
}
KERNEL void fixed_element(int *a, int k, int n) { for (int i = 0; i < n; i++) a[i] += a[k]; }
KERNEL void indirect(int *a, const unsigned char *index, int n) { for (int i = 0; i < n; i++) a[index[i] & 3] += a[i]; }

int main(void) {
  TRIPS(store_to_store(ints, n));
  TRIPS(store_to_store_back(ints, n));
  TRIPS(backwards_in_body(reals, reals + 100, n));
  TRIPS(first_order(reals, n));
  TRIPS(third_order(ints, n));
  TRIPS(narrow_recurrence(bytes, n));
  TRIPS(downwards(ints, n));
  TRIPS(reads_ahead(ints, n));
  TRIPS(overwritten_between(ints, n));
  TRIPS(bubble_pass(bytes + 3, n));
  OVERLAPS(knapsack_row(ints + 50, d, n));
  TRIPS(stepped_both_ways(ints, n));
  TRIPS(stepped_and_back(ints, n));
  TRIPS(crossing(ints, n));
  TRIPS(doubling(ints, n));
  OVERLAPS(any_stride(reals + 100, d / 2, n));
  OVERLAPS(column_recurrence(reals + 100, d / 2, n));
  TRIPS(mixed_widths((unsigned char *)ints, n));
  OVERLAPS(fixed_element(ints + 50, d, n));
  TRIPS(indirect(ints, bytes, n));
  return 0;
}
