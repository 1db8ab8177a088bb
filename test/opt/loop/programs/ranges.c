/* Loops that are cut at one element, counted by a division, run in place, or that halve a range. */
#include "harness.h"

KERNEL void by_pivot(int n, int k, double *a) { for (int i = 0; i < n; i++) a[i] = a[i] * a[k] + 1; }
KERNEL void by_pivot_down(int n, int k, int *a) { for (int i = n; i > 0; i--) a[i] = (a[i] ^ a[k]) * 3 % 1000; }
KERNEL void by_pivot_twos(int n, int k, double *a) { for (int i = 0; i < n; i += 2) a[i] = a[i] * a[k] + 1; }
KERNEL double pivot_twice(int n, int k, double *a) { double s = 0; for (int i = 0; i < n; i++) { a[i] = a[k] * 0.5 + 1; s += a[k]; } return s; }
KERNEL void shortest_paths(int n, int (*d)[12]) {
  for (int k = 0; k < n; k++) for (int i = 0; i < n; i++) for (int j = 0; j < n; j++)
    d[i][j] = d[i][j] > (d[i][k] + d[k][j]) / 2 ? d[i][j] : (d[i][k] + d[k][j]) / 2 + 1;
}

KERNEL int strided(int n, int step, double *y, double *x) { int i; for (i = 0; i < n; i += step) y[i] += 2 * x[i]; return i; }
KERNEL void strided_to(long n, long step, double *y, double *x) { for (long i = 1; i <= n; i += step) y[i] += 2 * x[i]; }
KERNEL void strided_down(int n, int step, double *y, double *x) { for (int i = n; i >= 0; i -= step) y[i] += 2 * x[i]; }
KERNEL void strided_once(int n, int step, double *y, double *x) { int i = 5; do y[i] += 2 * x[i]; while ((i += step) < n); }

KERNEL void add(int n, int *to, int *a, int *b) { for (int i = 0; i < n; i++) to[i] = a[i] + b[i]; }
KERNEL void add_bytes(int n, unsigned char *to, unsigned char *a) { for (int i = 0; i < n; i++) to[i] = a[i] + 3; }
KERNEL int overwrite(int n, int *to, int *a) { int s = 0; for (int i = 0; i < n; i++) { int t = a[i]; to[i] = i; s += t; } return s; }
KERNEL int read_back(int n, int *to, int *a) { int s = 0; for (int i = 0; i < n; i++) { to[i] = a[i] + 1; s += a[i]; } return s; }
KERNEL void smooth(int n, double *to, double *a) { for (int i = 1; i < n; i++) to[i] = a[i] + a[i - 1]; }

KERNEL int halve(int low, int high, int key) { while (low < high) { int m = (low + high) / 2; if (m == high) m--; if (m < key) low = m + 1; else high = m; mix(m); } return low; }
KERNEL int halve_from_zero(int high, int key) { int low = 0; while (low < high) { int m = (low + high) / 2; if (m < key) low = m + 1; else high = m; mix(m); } return low; }
KERNEL void through_zero(int n) { for (int i = 0, v = 9; i < n; i++, v = v / 2 - i) mix(v / 4 + v % 2); }

int main(void) {
  OVERLAPS(by_pivot(n, d, reals + 50));
  OVERLAPS(by_pivot_down(n, d, ints + 50));
  OVERLAPS(by_pivot_twos(n, d, reals + 50));
  OVERLAPS(mix_real(pivot_twice(n, d, reals + 50)));
  TRIPS(shortest_paths(n % 13, (int (*)[12])ints));
  SHAPES(mix(strided(3 * n, m + 1, reals, reals + 100)));
  OVERLAPS(strided(n, 2, reals + 50, reals + 50 + d));
  SHAPES(strided_to(3 * n, m + 1, reals, reals + 100));
  SHAPES(strided_down(3 * n - 1, m + 1, reals, reals + 100));
  SHAPES(strided_once(n - 4, m, reals, reals + 100));
  OVERLAPS(add(4 * n, ints + 50, ints + 50 + d, ints + 50));
  OVERLAPS(add_bytes(9 * n, bytes + 48, bytes + 48 + d));
  OVERLAPS(mix(overwrite(4 * n, ints + 50, ints + 50 + d)));
  OVERLAPS(mix(read_back(4 * n, ints + 50, ints + 50 + d)));
  OVERLAPS(smooth(4 * n, reals + 50, reals + 50 + d));
  TRIPS(mix(halve(-30, n, n - 20)));
  TRIPS(mix(halve_from_zero(3 * n - 5, n)));
  TRIPS(through_zero(n));
  return 0;
}
