/** Integer and floating programs of about 300 million instruction slots on IA-64, times the macro `SCALE`. */

const streaming = (type: string, passes: number, value: string): string => `
  #include <math.h>
  ${type} a[1000], b[1000], c[1000];
  __attribute__((noinline)) void pass(${type} s) { for (int i = 0; i < 1000; i++) a[i] = ${value}; }
  int main(void) {
    for (int i = 0; i < 1000; i++) b[i] = i * 0.37, c[i] = 1.105 - i * 0.01;
    for (int r = 0; r < ${passes} * SCALE; r++) pass(r * 0.001);
  }`;

export const LONG_RUNS: Readonly<Record<string, string>> = {
  quicksort: `
    int a[4096];
    void sort(int low, int high) {
      if (low >= high) return;
      int pivot = a[(low + high) / 2], i = low, j = high;
      while (i <= j) {
        while (a[i] < pivot) i++;
        while (a[j] > pivot) j--;
        if (i <= j) { int t = a[i]; a[i++] = a[j]; a[j--] = t; }
      }
      sort(low, j), sort(i, high);
    }
    int main(void) {
      unsigned seed = 1;
      for (int r = 0; r < 200 * SCALE; r++) {
        for (int i = 0; i < 4096; i++) a[i] = (seed = seed * 1103515245 + 12345) >> 8;
        sort(0, 4095);
      }
    }`,
  triad: streaming('double', 30_000, 'b[i] + s * c[i]'),
  'divide and root': streaming('double', 3000, 'b[i] / c[i] + sqrt(b[i] + s)'),
};
