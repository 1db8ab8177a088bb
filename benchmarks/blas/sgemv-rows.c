/* A float matrix, stored by rows, times a vector: an inner product a row. */
#include "../benchmark.h"

#define ROWS 40
#define COLUMNS 128

float matrix[ROWS][COLUMNS], vector[COLUMNS], product[ROWS];

KERNEL void kernel(void) {
  for (int i = 0; i < ROWS; i++) {
    float sum = 0;
    for (int j = 0; j < COLUMNS; j++) sum += matrix[i][j] * vector[j];
    product[i] = sum;
  }
}

int main(void) {
  double expected = 0;
  fill_floats(matrix, ROWS * COLUMNS, 0, 1);
  fill_floats(vector, COLUMNS, 0, 1);
  for (int pass = 0; pass < 2; pass++) kernel();
  for (int j = 0; j < COLUMNS; j++)
    for (int i = 0; i < ROWS; i++) expected += (double)matrix[i][j] * vector[j] * (1 + i % 16);
  return report_float("sgemv-rows", sum_floats(product, ROWS), expected);
}
