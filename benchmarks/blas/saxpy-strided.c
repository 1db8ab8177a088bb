/* BLAS saxpy with its strides: y = a x + y, on floats through plain pointers. */
#include "../benchmark.h"

#define N 400

KERNEL void kernel(int n, float a, const float *x, int incx, float *y, int incy) {
  int ix = 0, iy = 0;
  for (int i = 0; i < n; i++) {
    y[iy] += a * x[ix];
    ix += incx;
    iy += incy;
  }
}

int main(void) {
  static float x[3 * N], y[3 * N];
  fill_floats(x, 3 * N, 0, 1);
  fill_floats(y, 3 * N, 0, 1);
  for (int incx = 1; incx <= 3; incx++)
    for (int incy = 1; incy <= 3; incy++) kernel(N, 0.3f, x, incx, y, incy);
  return report_float("saxpy-strided", sum_floats(y, 3 * N), 9.29771117e+03);
}
