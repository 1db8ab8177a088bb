/* A radix-2 fast Fourier transform of 512 complex points, in place, with a table of twiddle factors. */
#include <math.h>

#include "../benchmark.h"

#define N 512

double cosine[N / 2], sine[N / 2];

KERNEL void kernel(int n, double *re, double *im) {
  for (int i = 1, j = 0; i < n; i++) {
    int bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j |= bit;
    if (i < j) {
      double held_re = re[i], held_im = im[i];
      re[i] = re[j];
      im[i] = im[j];
      re[j] = held_re;
      im[j] = held_im;
    }
  }
  for (int half = 1; half < n; half *= 2) {
    int stride = n / (2 * half);
    for (int start = 0; start < n; start += 2 * half) {
      for (int k = 0; k < half; k++) {
        int top = start + k, bottom = top + half;
        double c = cosine[k * stride], s = sine[k * stride];
        double turned_re = c * re[bottom] + s * im[bottom];
        double turned_im = c * im[bottom] - s * re[bottom];
        re[bottom] = re[top] - turned_re;
        im[bottom] = im[top] - turned_im;
        re[top] += turned_re;
        im[top] += turned_im;
      }
    }
  }
}

int main(void) {
  static double re[N], im[N];
  const double angle = 6.283185307179586 / N;
  double energy = 0, first_bin = 0;
  for (int k = 0; k < N / 2; k++) {
    cosine[k] = cos(angle * k);
    sine[k] = sin(angle * k);
  }
  fill_doubles(re, N, 0, 1);
  for (int i = 0; i < N; i++) energy += re[i] * re[i];
  for (int k = 0; k < N / 2; k++) first_bin += (re[k] - re[k + N / 2]) * cosine[k];
  kernel(N, re, im);
  /* Parseval's theorem, and one bin by the definition. */
  for (int i = 0; i < N; i++) energy -= (re[i] * re[i] + im[i] * im[i]) / N;
  check(within(energy, 0, 1e-9) && within(re[1], first_bin, 1e-9));
  return report_double("fft", sum_doubles(re, N) + 2 * sum_doubles(im, N), -1.128097521200e+03);
}
