/* A sparse float matrix in ELLPACK form, with short rows padded by a column of -1, times a vector. */
#include "../benchmark.h"

#define N 300
#define WIDTH 8

int32_t column[WIDTH][N];
float value[WIDTH][N], x[N], y[N];

KERNEL void kernel(int n) {
  for (int i = 0; i < n; i++) y[i] = 0;
  for (int k = 0; k < WIDTH; k++)
    for (int i = 0; i < n; i++)
      if (column[k][i] >= 0) y[i] += value[k][i] * x[column[k][i]];
}

int main(void) {
  double expected = 0;
  fill_floats(x, N, 0, 1);
  fill_floats(value, WIDTH * N, 0, 1);
  for (int i = 0; i < N; i++) {
    int length = random_int(3, WIDTH);
    for (int k = 0; k < WIDTH; k++) column[k][i] = k < length ? random_int(0, N - 1) : -1;
    for (int k = 0; k < length; k++) expected += (double)value[k][i] * x[column[k][i]] * (1 + i % 16);
  }
  for (int pass = 0; pass < 2; pass++) kernel(N);
  return report_float("ellpack-multiply", sum_floats(y, N), expected);
}
