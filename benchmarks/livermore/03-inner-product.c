/* Livermore kernel 3: the inner product of two vectors. */
#include "../benchmark.h"

#define N 1001

double x[N], z[N];

KERNEL double kernel(int n) {
  double q = 0;
  for (int k = 0; k < n; k++) q += z[k] * x[k];
  return q;
}

int main(void) {
  double product = 0, polarised = 0;
  fill_doubles(x, N, 0, 1);
  fill_doubles(z, N, 0, 1);
  for (int pass = 0; pass < 8; pass++) product = kernel(N);
  for (int k = 0; k < N; k++) polarised += (x[k] + z[k]) * (x[k] + z[k]) - (x[k] - z[k]) * (x[k] - z[k]);
  check(within(product, polarised / 4, 1e-9));
  return report_double("inner-product", product, 2.388393464300e+02);
}
