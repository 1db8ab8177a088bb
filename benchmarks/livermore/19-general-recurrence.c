/* Livermore kernel 19, general linear recurrence equations: one scalar carried up a vector and back down. */
#include "../benchmark.h"

#define N 101

double b[N], sa[N], sb[N];

KERNEL double kernel(int n, double carried) {
  for (int k = 0; k < n; k++) {
    b[k] = sa[k] + carried * sb[k];
    carried = b[k] - carried;
  }
  for (int k = n - 1; k >= 0; k--) {
    b[k] = sa[k] + carried * sb[k];
    carried = b[k] - carried;
  }
  return carried;
}

int main(void) {
  double carried = 0.1;
  fill_doubles(sa, N, 0, 1);
  fill_doubles(sb, N, 0.2, 0.9);
  for (int pass = 0; pass < 25; pass++) carried = kernel(N, carried);
  return report_double("general-recurrence", sum_doubles(b, N) + carried, 5.388287035272e+02);
}
