/* Nests that may or may not be jammed, unrolled or reordered, and reductions. */
#include "harness.h"

typedef double row[10];

KERNEL void matrix_vector(double *y, row *a, const double *x, int m, int n) {
  for (int i = 0; i < m; i++) { y[i] = 0; for (int j = 0; j < n; j++) y[i] += a[i][j] * x[j]; }
}
KERNEL void vector_matrix(double *y, row *a, const double *x, int m, int n) {
  for (int i = 0; i < m; i++) for (int j = 0; j < n; j++) y[j] += a[i][j] * x[i];
}
KERNEL void product(double *c, const double *a, const double *b, int m, int n) {
  for (int i = 0; i < 3; i++) for (int j = 0; j < m; j++) for (int k = 0; k < n; k++) c[i * m + j] += a[i * n + k] * b[k * m + j];
}
KERNEL void dots(double *y, const double *a, int m, int n) {
  for (int i = 0; i < m; i++) { double sum = 0; for (int j = 0; j < n; j++) sum += a[i + j] * 0.5; y[i] = sum; }
}
KERNEL double carried_total(const double *restrict a, int m, int n) {
  double total = 1;
  for (int i = 0; i < m; i++) { double sum = 0; for (int j = 0; j < n; j++) sum += a[i + j]; total = total * 0.5 + sum; }
  return total;
}
KERNEL void row_recurrences(row *a, int m) { for (int i = 0; i < m; i++) for (int j = 1; j < 10; j++) a[i][j] += a[i][j - 1] / 3; }
KERNEL void long_rows(double *a, int m, int n) {
  for (int i = 0; i < m; i++) { double t = a[12 * i]; for (int j = 1; j < n; j++) a[12 * i + j] = t = t * 0.5 + a[12 * i + j]; }
}
KERNEL void from_up_right(int m, int n) {
  row *a = (row *)reals;
  for (int i = 1; i < m; i++) for (int j = 1; j < n; j++) a[i][j] = a[i][j - 1] * 0.5 + a[i - 1][j + 1];
}
KERNEL void from_up_left(int m, int n) {
  row *a = (row *)reals;
  for (int i = 1; i < m; i++) for (int j = 1; j < n; j++) a[i][j] = a[i][j - 1] * 0.5 + a[i - 1][j - 1];
}
KERNEL void sliding_update(double *restrict y, const double *restrict x, int m, int n) {
  for (int i = 0; i < m; i++) for (int j = 0; j < n; j++) y[i + j] = y[i + j] * 0.5 + x[j];
}
KERNEL void feeds_next_row(double *x, int m, int n) {
  for (int i = 0; i < m; i++) { double sum = 0; for (int j = 0; j < n; j++) sum += x[j] * 0.25; x[i] = sum; }
}
KERNEL void two_inner_loops(double *restrict y, const double *restrict a, int m, int n) {
  for (int i = 0; i < m; i++) {
    double t = 0;
    for (int j = 0; j < n; j++) t += a[10 * i + j] * y[j];
    for (int j = 0; j < n; j++) y[j] += t * 0.125;
  }
}
KERNEL void triangular(row *a, int m) {
  for (int i = 0; i < m; i++) for (int j = 0; j < m; j++) for (int k = 0; k < (i < j ? i : j); k++) a[i][j] -= a[i][k] * a[k][j];
}
KERNEL void shortest_paths(int (*a)[10], int m) {
  for (int k = 0; k < m; k++) for (int i = 0; i < m; i++) for (int j = 0; j < m; j++) {
    int via = (a[i][k] + a[k][j]) % 1000;
    a[i][j] = a[i][j] < via ? a[i][j] : via;
  }
}
KERNEL void small_filter(double *y, const double *x, const double *taps, int n) {
  for (int i = 0; i < n; i++) { double sum = 0; for (int k = 0; k < 5; k++) sum += taps[k] * x[i + k]; y[i] = sum; }
}
KERNEL int small_table(int n) { int t[4], sum = 0; for (int i = 0; i < 4; i++) t[i] = n * i; for (int i = 3; i >= 0; i--) sum = sum * 3 + t[i]; return sum; }
KERNEL int sums(const int *a, int n) { int sum = 5, bits = -1; for (int i = 0; i < n; i++) { if (a[i] > 0) sum -= a[i]; bits ^= a[i]; } return sum * 64 + bits; }
KERNEL int maximum(const int *a, int n) { int best = -3; for (int i = 0; i < n; i++) if (a[i] > best) best = a[i]; return best; }
KERNEL unsigned multiplied(const int *a, int n) { unsigned all = 3; for (int i = 0; i < n; i++) all *= (unsigned)a[i] | 1; return all; }
KERNEL int prefix_sums(int *restrict out, const int *restrict a, int n) { int sum = 0; for (int i = 0; i < n; i++) out[i] = sum += a[i]; return sum; }
KERNEL int next_to_last(const int *a, int n) { int sum = 0, before = 0; for (int i = 0; i < n; i++) { before = sum; sum += a[i]; } return before; }

int main(void) {
  SHAPES(matrix_vector(reals + 150, (row *)reals, reals + 120, m, n));
  SHAPES(matrix_vector(reals + 122, (row *)reals, reals + 120, m, n));
  SHAPES(vector_matrix(reals + 150, (row *)reals, reals + 120, m, n));
  SHAPES(vector_matrix(reals + 31, (row *)reals, reals + 120, m, n));
  SHAPES(product(reals + 150, reals + 100, reals, m, n));
  SHAPES(product(reals + 20, reals + 100, reals, m, n));
  SHAPES(dots(reals + 100, reals, m, n));
  TRIPS(dots(reals + 100, reals, n, 5));
  SHAPES(dots(reals + 3, reals, m, n));
  SHAPES(mix_real(carried_total(reals, m, n)));
  TRIPS(row_recurrences((row *)reals, n));
  SHAPES(long_rows(reals, m, 2 * n + 1));
  TRIPS(long_rows(reals, 9, n));
  SHAPES(from_up_right(m, n));
  SHAPES(from_up_left(m, n));
  SHAPES(sliding_update(reals, reals + 100, m, n));
  SHAPES(feeds_next_row(reals, m, n));
  SHAPES(two_inner_loops(reals + 150, reals, m, n));
  TRIPS(triangular((row *)reals, n / 2));
  TRIPS(shortest_paths((int (*)[10])ints, n / 2));
  OVERLAPS(small_filter(reals + 50 + d, reals + 50, reals + 150, n));
  OVERLAPS(small_filter(reals + 150 + d, reals + 50, reals + 150, n));
  TRIPS(mix(small_table(n)));
  TRIPS(mix(sums(ints, n)));
  TRIPS(mix(maximum(ints, n)));
  TRIPS(mix(multiplied(ints, n)));
  TRIPS(mix(prefix_sums(ints + 100, ints, n)));
  TRIPS(mix(next_to_last(ints, n)));
  return 0;
}
