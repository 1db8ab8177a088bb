/* Livermore kernel 14, particles on a periodic line: gather the field, push, and share charge between two cells. */
#include "../benchmark.h"

#define N 500
#define CELLS 512

double position[N], velocity[N], offset[N], cell_start[N], local_field[N], local_slope[N], fraction[N];
double field[CELLS], slope[CELLS], density[CELLS + 1];
int cell[N], new_cell[N];

KERNEL void kernel(int n, double flux) {
  for (int k = 0; k < n; k++) {
    velocity[k] = 0;
    offset[k] = 0;
    cell[k] = (int)position[k];
    cell_start[k] = cell[k];
    local_field[k] = field[cell[k]];
    local_slope[k] = slope[cell[k]];
  }
  for (int k = 0; k < n; k++) {
    velocity[k] += local_field[k] + (offset[k] - cell_start[k]) * local_slope[k];
    offset[k] += velocity[k] + flux;
    int whole = (int)offset[k];
    fraction[k] = offset[k] - whole;
    new_cell[k] = whole & (CELLS - 1);
    offset[k] = fraction[k] + new_cell[k];
  }
  for (int k = 0; k < n; k++) {
    density[new_cell[k]] += 1.0 - fraction[k];
    density[new_cell[k] + 1] += fraction[k];
  }
}

int main(void) {
  double total = 0;
  fill_doubles(position, N, 0, CELLS);
  fill_doubles(field, CELLS, 0, 256);
  fill_doubles(slope, CELLS, -0.5, 0);
  for (int pass = 0; pass < 3; pass++) kernel(N, 0.25);
  for (int i = 0; i <= CELLS; i++) total += density[i];
  check(within(total, 3 * N, 1e-9));
  double sum = sum_doubles(density, CELLS + 1) + sum_doubles(offset, N);
  return report_double("particle-in-cell-1d", sum, 8.538367096481e+05);
}
