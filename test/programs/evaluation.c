/* Each operand is evaluated once, and what C sequences stays in order. */
#include <stdio.h>

static int cells[4], calls, shared;

static int *cell(void) { return &cells[calls++]; }
static int change(void) { shared |= 16; return 1; }

static void add(int n, int *restrict to, const int *restrict from) {
  for (int i = 0; i < n; i++) to[i] += from[i];
}

int main(void) {
  *cell() += 5;
  (*cell())--;
  shared |= change();
  int x = 1, y = x++;
  y += (x++, x * 10);
  (void)sizeof(x++);
  printf("%d %d %d %d %d %d\n", cells[0], cells[1], calls, shared, x, y);
  add(2, cells + 2, cells);
  { int *restrict first = cells; *first = 1; }
  { int *restrict second = cells; *second += 2; }
  unsigned char byte = 250;
  int wide = byte += 10;
  printf("%d %d %d\n", cells[0], cells[3], wide);
  return 0;
}
