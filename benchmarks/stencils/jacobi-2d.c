/* A Jacobi sweep of Laplace's equation with the five-point stencil, returning the greatest change. */
#include <math.h>

#include "../benchmark.h"

#define ROWS 20
#define COLUMNS 128

KERNEL double kernel(double (*restrict to)[COLUMNS], double (*restrict from)[COLUMNS]) {
  double change = 0;
  for (int i = 1; i < ROWS - 1; i++) {
    for (int j = 1; j < COLUMNS - 1; j++) {
      to[i][j] = 0.25 * (from[i - 1][j] + from[i + 1][j] + from[i][j - 1] + from[i][j + 1]);
      double difference = fabs(to[i][j] - from[i][j]);
      if (difference > change) change = difference;
    }
  }
  return change;
}

int main(void) {
  static double grid[ROWS][COLUMNS], spare[ROWS][COLUMNS];
  fill_doubles(grid, ROWS * COLUMNS, 0, 1);
  double first = kernel(spare, grid);
  double second = kernel(grid, spare);
  return report_double("jacobi-2d", sum_doubles(grid, ROWS * COLUMNS) + first + second, 1.039199814320e+04);
}
