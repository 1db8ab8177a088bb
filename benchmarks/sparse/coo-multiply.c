/* A sparse matrix, as unordered triples of row, column and value, times a vector. */
#include "../benchmark.h"

#define N 200
#define ENTRIES 1000

KERNEL void kernel(int entries, const int32_t *row, const int32_t *column, const double *value, const double *x,
                   double *y) {
  for (int k = 0; k < entries; k++) y[row[k]] += value[k] * x[column[k]];
}

int main(void) {
  static int32_t row[ENTRIES], column[ENTRIES];
  static double value[ENTRIES], x[N], y[N];
  double expected = 0;
  fill_ints(row, ENTRIES, 0, N - 1);
  fill_ints(column, ENTRIES, 0, N - 1);
  fill_doubles(value, ENTRIES, 0, 1);
  fill_doubles(x, N, 0, 1);
  for (int pass = 0; pass < 5; pass++) kernel(ENTRIES, row, column, value, x, y);
  for (int k = 0; k < ENTRIES; k++) expected += 5 * value[k] * x[column[k]] * (1 + row[k] % 16);
  return report_double("coo-multiply", sum_doubles(y, N), expected);
}
