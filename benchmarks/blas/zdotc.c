/* BLAS zdotc: the inner product of two complex vectors, the first conjugated. */
#include "../benchmark.h"

#define N 400

typedef struct {
  double re, im;
} Complex;

KERNEL Complex kernel(int n, const Complex *x, const Complex *y) {
  Complex sum = {0, 0};
  for (int i = 0; i < n; i++) {
    sum.re += x[i].re * y[i].re + x[i].im * y[i].im;
    sum.im += x[i].re * y[i].im - x[i].im * y[i].re;
  }
  return sum;
}

static void fill(Complex *x) {
  for (int i = 0; i < N; i++) {
    x[i].re = random_real(0, 1);
    x[i].im = random_real(-1, 2);
  }
}

int main(void) {
  static Complex x[N], y[N];
  double sum = 0;
  fill(x);
  fill(y);
  for (int n = N - 3; n <= N; n++) {
    Complex forward = kernel(n, x, y), backward = kernel(n, y, x);
    check(within(forward.re, backward.re, 1e-9) && within(forward.im, -backward.im, 1e-9));
    sum += forward.re + 2 * forward.im;
  }
  return report_double("zdotc", sum, 7.115605067527e+02);
}
