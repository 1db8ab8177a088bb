/* Successive over-relaxation of Poisson's equation, on the red points of a chequerboard and then the black. */
#include "../benchmark.h"

#define ROWS 12
#define COLUMNS 202

double u[ROWS][COLUMNS], source[ROWS][COLUMNS];

KERNEL void kernel(double omega) {
  for (int colour = 0; colour < 2; colour++) {
    for (int i = 1; i < ROWS - 1; i++) {
      for (int j = 1 + (i + colour) % 2; j < COLUMNS - 1; j += 2) {
        double residual = u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1] - 4 * u[i][j] + source[i][j];
        u[i][j] += 0.25 * omega * residual;
      }
    }
  }
}

int main(void) {
  fill_doubles(source, ROWS * COLUMNS, 0, 1);
  for (int sweep = 0; sweep < 3; sweep++) kernel(1.5);
  return report_double("red-black-sor", sum_doubles(u, ROWS * COLUMNS), 2.392037349320e+04);
}
