/* Livermore kernel 10, difference predictors: a new value ripples through each row's table of nine differences. */
#include "../benchmark.h"

#define N 101

double px[N][25], cx[N][25];

KERNEL void kernel(int n) {
  for (int i = 0; i < n; i++) {
    double *row = px[i];
    double d0 = cx[i][4];
    double d1 = d0 - row[4];
    double d2 = d1 - row[5];
    double d3 = d2 - row[6];
    double d4 = d3 - row[7];
    double d5 = d4 - row[8];
    double d6 = d5 - row[9];
    double d7 = d6 - row[10];
    double d8 = d7 - row[11];
    row[13] = d8 - row[12];
    row[4] = d0;
    row[5] = d1;
    row[6] = d2;
    row[7] = d3;
    row[8] = d4;
    row[9] = d5;
    row[10] = d6;
    row[11] = d7;
    row[12] = d8;
  }
}

int main(void) {
  double sum = 0;
  fill_doubles(px, N * 25, 0, 1);
  for (int pass = 0; pass < 10; pass++) {
    for (int i = 0; i < N; i++) cx[i][4] = random_real(0, 1);
    kernel(N);
  }
  for (int i = 0; i < N; i++) sum += sum_doubles(px[i], 14);
  return report_double("difference-predictors", sum, 2.672442868042e+04);
}
