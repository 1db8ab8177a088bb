/* Nests that go down columns or carry a recurrence inside, with dependences in every direction. */
#include "harness.h"

#define ROW 12
typedef double (*rows)[ROW];
#define GRID ((rows)reals + 2)

KERNEL void columns(int m, int n, rows a) { for (int j = 0; j < n; j++) for (int i = 0; i < m; i++) a[i][j] = a[i][j] * 2 + i - j; }
KERNEL void along(int m, int n, rows a) { for (int i = 0; i < m; i++) for (int j = 1; j <= n; j++) a[i][j] += a[i][j - 1] * 0.5; }
KERNEL void skewed(int m, int n, rows a, int di, int dj) { for (int j = 1; j <= n; j++) for (int i = 0; i < m; i++) a[i][j] = a[i + di][j + dj] + 1; }
#define SKEW(name, di, dj) \
  KERNEL void name(int m, int n, rows a) { for (int j = 1; j <= n; j++) for (int i = 0; i < m; i++) a[i][j] = (a[i + di][j + dj] + a[i - 1][j]) * 0.5 + j; } \
  KERNEL void name##_rows(int m, int n, rows a) { for (int i = 0; i < m; i++) for (int j = 1; j <= n; j++) a[i][j] = (a[i + di][j + dj] + a[i][j - 1]) * 0.5 + i; } \
  KERNEL void name##_back(int m, int n, rows a) { for (int i = m - 1; i >= 0; i--) for (int j = 1; j <= n; j++) a[i][j] = (a[i + di][j + dj] + a[i][j - 1]) * 0.5 + i; }
SKEW(up_right, -1, 1) SKEW(down_right, 1, 1)
KERNEL void flat(int m, int n, int width, double *a) { for (int i = 0; i < m; i++) for (int j = 1; j <= n; j++) a[i * width + j] += a[i * width + j - 1] * 0.5; }
KERNEL void two_arrays(int m, int n, rows a, rows b) { for (int i = 0; i < m; i++) for (int j = 1; j <= n; j++) a[i][j] = a[i][j - 1] * 0.5 + b[i][j]; }
KERNEL void into_a_vector(int m, int n, double *x, rows a, double *y) { for (int i = 0; i < m; i++) for (int j = 0; j < n; j++) x[i] += a[j][i] * y[j]; }
KERNEL int total(int m, int n, int (*a)[ROW]) { int s = 3; for (int j = 0; j < n; j++) for (int i = 0; i < m; i++) s += a[i][j]; return s; }
KERNEL int in_order(int m, int n, int (*a)[ROW]) { unsigned s = 3; for (int j = 0; j < n; j++) for (int i = 0; i < m; i++) s = 3 * s + a[i][j]; return s; }
KERNEL int last_values(int m, int n, rows a) {
  int i = -1, j = -2;
  double t = 5;
  for (i = 0; i < m; i++) for (j = 1; j <= n; j++) { t = a[i][j - 1] * 0.5; if (t > -0.1) a[i][j] += t; }
  mix_real(t);
  return 100 * i + j;
}
KERNEL void unguarded(int m, int n, rows a) { int i = 0; do { int j = 1; do a[i][j] += a[i][j - 1] * 0.5; while (++j < n); } while (++i < m); }
KERNEL void rows_too_long(int m, int n) { for (int i = 0; i < m; i++) for (int j = 1; j <= n; j++) reals[8 * i + j] += reals[8 * i + j - 1] * 0.5; }

#define SKEWS(name) SHAPES(name(m, n, GRID)); SHAPES(name##_rows(m, n, GRID)); SHAPES(name##_back(m, n, GRID))

int main(void) {
  SHAPES(columns(m, n, GRID));
  SHAPES(along(m, n, GRID));
  SHAPES(skewed(m, n, GRID, -1, 1));
  SKEWS(up_right); SKEWS(down_right);
  SHAPES(flat(m, n, ROW, reals));
  SHAPES(flat(m, n, 4, reals));
  SHAPES(flat(m, n, -4, reals + 50));
  SHAPES(two_arrays(m / 2, n, GRID, GRID + 6));
  SHAPES(two_arrays(m, n, GRID, (rows)(reals + ROW + 1)));
  SHAPES(into_a_vector(m, n, reals + 170, GRID, reals));
  SHAPES(into_a_vector(m, n, reals + 2, GRID, reals));
  SHAPES(mix(total(m, n, (int (*)[ROW])ints)));
  SHAPES(mix(in_order(m, n, (int (*)[ROW])ints)));
  SHAPES(mix(last_values(m, n, GRID)));
  SHAPES(unguarded(m, n, GRID));
  SHAPES(rows_too_long(m, n + 2));
  return 0;
}
