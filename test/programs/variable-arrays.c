/* Variable-length arrays: sizes fixed at the declaration, and stack given back on every way out. */
#include <stdio.h>

static int trace(int n, int m, int rows[n][m]) {
  int sum = 0;
  for (int i = 0; i < n && i < m; i++) sum += rows[i][i];
  return sum + sizeof *rows;
}

int main(void) {
  int n = 3;
  typedef int row[n + 1];
  n = 5;
  row grid[n];
  for (int i = 0; i < n; i++)
    for (int j = 0; j < 4; j++) grid[i][j] = 10 * i + j;
  row *last = &grid[4];
  printf("%d %d %d %d\n", (int)sizeof grid, trace(n, 4, grid), (int)(last - grid), last[-1][2]);
  int size = sizeof(char[n++]);
  printf("%d %d\n", size, n);

  char *first = 0;
  int moved = 0, round = 0;
  for (int i = 0; i < 50; i++) {
    char buffer[n * 100];
    if (!first) first = buffer;
    moved += first != buffer;
    if (i % 2) continue;
    buffer[0] = 0;
  }
  first = 0;
  {
  again:;
    char scratch[n];
    if (!first) first = scratch;
    moved += first != scratch;
    if (++round < 50) goto again;
  }
  int *kept = __builtin_alloca(2 * sizeof *kept);
  kept[1] = 7;
  printf("%d %d\n", moved, kept[1]);
  return 0;
}
