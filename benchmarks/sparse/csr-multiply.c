/* A sparse matrix in compressed rows times a vector; rows hold 4 to 40 entries. */
#include "../benchmark.h"

#define N 120

struct matrix {
  int rows;
  int *row_start, *column;
  double *value;
};

KERNEL void kernel(const struct matrix *a, const double *x, double *y) {
  for (int i = 0; i < a->rows; i++) {
    double sum = 0;
    for (int k = a->row_start[i]; k < a->row_start[i + 1]; k++) sum += a->value[k] * x[a->column[k]];
    y[i] = sum;
  }
}

int main(void) {
  static int row_start[N + 1], column[40 * N];
  static double value[40 * N], x[N], y[N], expected[N];
  struct matrix a = {N, row_start, column, value};
  int count = 0;
  fill_doubles(x, N, 0, 1);
  for (int i = 0; i < N; i++) {
    for (int left = random_int(4, 40); left > 0; left--, count++) {
      column[count] = random_int(0, N - 1);
      value[count] = random_real(0, 1);
      expected[i] += value[count] * x[column[count]];
    }
    row_start[i + 1] = count;
  }
  for (int pass = 0; pass < 3; pass++) kernel(&a, x, y);
  return report_double("csr-multiply", sum_doubles(y, N), sum_doubles(expected, N));
}
