/* Livermore kernel 6, a general linear recurrence: w(i) gains the sum over k < i of b(k,i) w(i-k-1). */
#include "../benchmark.h"

#define N 64

double w[N], b[N][N];

KERNEL void kernel(int n) {
  for (int i = 1; i < n; i++)
    for (int k = 0; k < i; k++) w[i] += b[k][i] * w[i - k - 1];
}

int main(void) {
  fill_doubles(w, N, 0, 1);
  fill_doubles(b, N * N, 0, 0.02);
  for (int pass = 0; pass < 3; pass++) kernel(N);
  return report_double("linear-recurrence", sum_doubles(w, N), 6.442909088226e+02);
}
