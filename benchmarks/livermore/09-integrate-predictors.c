/* Livermore kernel 9, integrate predictors: each row's first entry is a weighted sum of ten others. */
#include "../benchmark.h"

#define N 101

double px[N][25], weight[7];

KERNEL void kernel(int n, double c0) {
  for (int i = 0; i < n; i++) {
    px[i][0] = weight[6] * px[i][12] + weight[5] * px[i][11] + weight[4] * px[i][10] + weight[3] * px[i][9] +
               weight[2] * px[i][8] + weight[1] * px[i][7] + weight[0] * px[i][6] + c0 * (px[i][4] + px[i][5]) +
               px[i][2];
  }
}

int main(void) {
  fill_doubles(px, N * 25, 0, 1);
  fill_doubles(weight, 7, 0, 1);
  for (int pass = 0; pass < 15; pass++) kernel(N, 0.45);
  return report_double("integrate-predictors", sum_doubles(px, N * 25), 1.261472735182e+04);
}
