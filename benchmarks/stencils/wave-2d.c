/* A leapfrog step of the acoustic wave equation, fourth order in space, in single precision. */
#include "../benchmark.h"

#define ROWS 14
#define COLUMNS 132

typedef float Field[ROWS][COLUMNS];

KERNEL void kernel(Field now, Field before, Field speed) {
  for (int i = 2; i < ROWS - 2; i++) {
    for (int j = 2; j < COLUMNS - 2; j++) {
      float near = now[i - 1][j] + now[i + 1][j] + now[i][j - 1] + now[i][j + 1];
      float far = now[i - 2][j] + now[i + 2][j] + now[i][j - 2] + now[i][j + 2];
      float curvature = -5.0f * now[i][j] + (4.0f / 3) * near - (1.0f / 12) * far;
      before[i][j] = 2 * now[i][j] - before[i][j] + speed[i][j] * curvature;
    }
  }
}

int main(void) {
  static Field even, odd, speed;
  fill_floats(even, ROWS * COLUMNS, 1, 2);
  fill_floats(odd, ROWS * COLUMNS, 1, 2);
  fill_floats(speed, ROWS * COLUMNS, 0.05, 0.2);
  kernel(even, odd, speed);
  kernel(odd, even, speed);
  kernel(even, odd, speed);
  return report_float("wave-2d", sum_floats(odd, ROWS * COLUMNS), 2.31696477e+04);
}
