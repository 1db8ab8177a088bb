/* Livermore kernel 8, alternating-direction implicit integration of three coupled fields, from level 0 to level 1. */
#include "../benchmark.h"

#define N 100

double u1[2][N + 1][4], u2[2][N + 1][4], u3[2][N + 1][4];
double du1[N], du2[N], du3[N];
double a[3][3];

KERNEL void kernel(int n, double sigma) {
  for (int x = 1; x < 3; x++) {
    for (int y = 1; y < n; y++) {
      du1[y] = u1[0][y + 1][x] - u1[0][y - 1][x];
      du2[y] = u2[0][y + 1][x] - u2[0][y - 1][x];
      du3[y] = u3[0][y + 1][x] - u3[0][y - 1][x];
      u1[1][y][x] = u1[0][y][x] + a[0][0] * du1[y] + a[0][1] * du2[y] + a[0][2] * du3[y] +
                    sigma * (u1[0][y][x + 1] - 2 * u1[0][y][x] + u1[0][y][x - 1]);
      u2[1][y][x] = u2[0][y][x] + a[1][0] * du1[y] + a[1][1] * du2[y] + a[1][2] * du3[y] +
                    sigma * (u2[0][y][x + 1] - 2 * u2[0][y][x] + u2[0][y][x - 1]);
      u3[1][y][x] = u3[0][y][x] + a[2][0] * du1[y] + a[2][1] * du2[y] + a[2][2] * du3[y] +
                    sigma * (u3[0][y][x + 1] - 2 * u3[0][y][x] + u3[0][y][x - 1]);
    }
  }
}

int main(void) {
  const int level = (N + 1) * 4;
  fill_doubles(u1, level, 1, 2);
  fill_doubles(u2, level, 1, 2);
  fill_doubles(u3, level, 1, 2);
  fill_doubles(a, 9, 0, 0.3);
  for (int pass = 0; pass < 5; pass++) kernel(N, 0.2);
  double sum = sum_doubles(u1[1], level) + 2 * sum_doubles(u2[1], level) + 3 * sum_doubles(u3[1], level);
  return report_double("adi", sum, 1.530099014325e+04);
}
