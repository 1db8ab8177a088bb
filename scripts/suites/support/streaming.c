/* One pass over arrays of 4 MB or more each. WORK is the loop's body. */
#include <stdio.h>

#define N (1 << 20)

__attribute__((noinline, noipa)) TYPE kernel(int n, TYPE *a, const TYPE *b, const TYPE *c, TYPE s) {
  TYPE sum = 0;
  for (int i = 1; i < n - 1; i++) WORK;
  return sum;
}

int main(void) {
  static TYPE a[N], b[N], c[N];
  for (int i = 0; i < N; i++) a[i] = i & 3, b[i] = i & 15, c[i] = i & 7;
  TYPE sum = kernel(N, a, b, c, 3);
  for (int i = 0; i < N; i += 63) sum += a[i];
  printf("%ld\n", (long)sum);
}
