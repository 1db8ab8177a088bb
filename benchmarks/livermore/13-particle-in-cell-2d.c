/* Livermore kernel 13, particles in a periodic plane: gather a field, move each particle, scatter its charge. */
#include "../benchmark.h"

#define PARTICLES 128
#define GRID 32

struct particle {
  double x, y, vx, vy;
};

struct particle particles[PARTICLES];
double field_x[GRID][GRID], field_y[GRID][GRID], charge[GRID + 2][GRID + 2];
double drift_x[GRID], drift_y[GRID];
int shift_x[GRID], shift_y[GRID];

KERNEL void kernel(int n) {
  for (int k = 0; k < n; k++) {
    struct particle *p = &particles[k];
    int i = (int)p->x & (GRID - 1);
    int j = (int)p->y & (GRID - 1);
    p->vx += field_x[j][i];
    p->vy += field_y[j][i];
    p->x += p->vx;
    p->y += p->vy;
    i = (int)p->x & (GRID - 1);
    j = (int)p->y & (GRID - 1);
    p->x += drift_x[i];
    p->y += drift_y[j];
    charge[j + shift_y[j]][i + shift_x[i]] += 1.0;
  }
}

int main(void) {
  const int cells = (GRID + 2) * (GRID + 2);
  double total = 0, sum = 0;
  for (int k = 0; k < PARTICLES; k++) {
    particles[k].x = random_real(0, GRID);
    particles[k].y = random_real(0, GRID);
  }
  fill_doubles(field_x, GRID * GRID, 0, 1);
  fill_doubles(field_y, GRID * GRID, 0, 1);
  fill_doubles(drift_x, GRID, 0, 1);
  fill_doubles(drift_y, GRID, 0, 1);
  fill_ints(shift_x, GRID, 0, 2);
  fill_ints(shift_y, GRID, 0, 2);
  for (int step = 0; step < 8; step++) kernel(PARTICLES);
  for (int j = 0; j < GRID + 2; j++)
    for (int i = 0; i < GRID + 2; i++) total += charge[j][i];
  check(total == 8 * PARTICLES);
  for (int k = 0; k < PARTICLES; k++) sum += particles[k].x + 2 * particles[k].y;
  return report_double("particle-in-cell-2d", sum + sum_doubles(charge, cells), 2.337835090637e+04);
}
