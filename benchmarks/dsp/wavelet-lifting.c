/* One level of the reversible 5/3 wavelet transform, by lifting in place. */
#include "../benchmark.h"

#define N 1001

KERNEL void kernel(int32_t *x, int n) {
  for (int i = 1; i < n - 1; i += 2) x[i] -= (x[i - 1] + x[i + 1]) >> 1;
  for (int i = 2; i < n - 1; i += 2) x[i] += (x[i - 1] + x[i + 1] + 2) >> 2;
}

static void invert(int32_t *x) {
  for (int i = N - 3; i > 0; i -= 2) x[i] -= (x[i - 1] + x[i + 1] + 2) >> 2;
  for (int i = N - 2; i > 0; i -= 2) x[i] += (x[i - 1] + x[i + 1]) >> 1;
}

int main(void) {
  static int32_t signal[N];
  fill_ints(signal, N, 0, 4095);
  uint32_t original = hash_ints(signal, N);
  for (int pass = 0; pass < 4; pass++) kernel(signal, N);
  uint32_t transformed = hash_ints(signal, N);
  for (int pass = 0; pass < 4; pass++) invert(signal);
  check(hash_ints(signal, N) == original);
  return report_integer("wavelet-lifting", transformed, 0x2e88bfe8);
}
