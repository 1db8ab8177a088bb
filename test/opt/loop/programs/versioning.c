/* Pointers that may overlap, at every distance; locations kept in registers; invariant tests. */
#include "harness.h"

KERNEL void triad(double *a, const double *b, const double *c, int n) { for (int i = 0; i < n; i++) a[i] = b[i] + 2 * c[i]; }
KERNEL void stencil(double *a, const double *b, int n) { for (int i = 0; i < n; i++) a[i] = b[i - 1] + b[i] + b[i + 1]; }
KERNEL void reversed(int *a, const int *b, int n) { for (int i = 0; i < n; i++) a[-i] = b[i] + 1; }
KERNEL void strided(int *a, int step, const int *b, int n) { for (int i = 0; i < n; i++) a[i * step] += b[i]; }
KERNEL void widening(int *a, const unsigned char *b, int n) { for (int i = 0; i < n; i++) a[i] = b[i] + 1; }
KERNEL void shifted(int *a, int by, int n) { for (int i = 0; i < n; i++) a[i] = a[i + by] + 1; }
KERNEL void sum_into(double *total, const double *a, int n) { for (int i = 0; i < n; i++) *total += a[i]; }
KERNEL void byte_sum_into(unsigned char *total, const unsigned char *a, int n) { for (int i = 0; i < n; i++) *total = *total / 2 + a[i] + 200; }
KERNEL void scale_by(double *a, const double *factor, int n) { for (int i = 0; i < n; i++) a[i] *= *factor; }
KERNEL void histogram(int *counts, const int *a, int n) { for (int i = 0; i < n; i++) counts[a[i] & 3]++; }
KERNEL void maximum_into(int *best, const int *a, int n) { for (int i = 0; i < n; i++) if (a[i] > *best) *best = a[i]; }
KERNEL void guarded_far_away(int *a, const int *b, int n) { for (int i = 0; i < n; i++) if (i >= 3) a[i - 3] = b[i] * 2; }
KERNEL void maybe_null(int *a, const int *extra, int n) { for (int i = 0; i < n; i++) a[i] += extra ? *extra : 1; }
KERNEL void maybe_zero(int *a, int by, int n) { for (int i = 0; i < n; i++) if (a[i] > 100) a[i] = 1000 / by; }
KERNEL void modes(int *a, int mode, int flag, int n) {
  for (int i = 0; i < n; i++) { if (mode > 0) a[i] += 3; else a[i] *= 2; if (flag) a[i + 1] ^= 1; }
}
KERNEL int compact(int *out, const int *in, int n) { int k = 0; for (int i = 0; i < n; i++) if (in[i] > -5) out[k++] = in[i] - 1; return k; }
KERNEL void spread(int *out, const int *in, int n) { while (n-- > 0) { int x = *in++; if (x & 1) *out++ = -x; *out++ = x; } }
KERNEL int first_minimum(const double *x, int n) { int best = 0; for (int i = 1; i < n; i++) if (x[i] < x[best]) best = i; return best; }
KERNEL int moving_minimum(int *x, int n) { int best = 0; for (int i = 1; i < n; i++) { if (x[i] < x[best]) best = i; x[i / 2] += 9; } return best; }
static int counter;
KERNEL int peek(void) { return counter; }
KERNEL void counted_and_read(int n) { for (int i = 0; i < n; i++) { counter += i; mix(peek()); } }
KERNEL int counted_until(int key, int n) { for (int i = 0; i < n; i++) { if (ints[i] == key) return i; counter++; } return -1; }

static const int never_exceeded = 1000;

int main(void) {
  OVERLAPS(triad(reals + 50, reals + 50 + d, reals + 150, n));
  OVERLAPS(triad(reals + 50, reals + 150, reals + 50 + d, n));
  OVERLAPS(stencil(reals + 50, reals + 50 + d, n));
  OVERLAPS(reversed(ints + 50, ints + 50 + 2 * d, n));
  OVERLAPS(strided(ints + 100, d % 3, ints + 100 + d, n));
  OVERLAPS(widening(ints + 50, (unsigned char *)(ints + 50) + 3 * d, n));
  OVERLAPS(shifted(ints + 50, d, n));
  OVERLAPS(sum_into(reals + 50 + d, reals + 50, n));
  OVERLAPS(byte_sum_into(bytes + 50 + d, bytes + 50, n));
  OVERLAPS(scale_by(reals + 50, reals + 50 + d, n));
  OVERLAPS(histogram(ints + 50 + d, ints + 50, n));
  OVERLAPS(maximum_into(ints + 50 + d, ints + 50, n));
  TRIPS(maximum_into((int *)&never_exceeded, ints, n));
  OVERLAPS(guarded_far_away(ints + 50 + d, ints + 50, n));
  TRIPS(maybe_null(ints, 0, n));
  OVERLAPS(maybe_null(ints + 50, ints + 50 + d, n));
  TRIPS(maybe_zero(ints, 0, n));
  OVERLAPS(modes(ints, d, d & 1, n));
  OVERLAPS(mix(compact(ints + 50 + d, ints + 50, n)));
  OVERLAPS(spread(ints + 50 + 2 * d, ints + 50, n));
  OVERLAPS(mix(first_minimum(reals + 50 + d, n)));
  TRIPS(mix(moving_minimum(ints + 1, n)));
  TRIPS(counted_and_read(n));
  TRIPS((mix(counted_until(4, n)), mix(counter)));
  return 0;
}
