/* A generation of Conway's Game of Life on a board with a dead border. */
#include "../benchmark.h"

#define ROWS 18
#define COLUMNS 130

typedef unsigned char Board[ROWS][COLUMNS];

KERNEL void kernel(Board now, Board next) {
  for (int i = 1; i < ROWS - 1; i++) {
    for (int j = 1; j < COLUMNS - 1; j++) {
      int neighbours = now[i - 1][j - 1] + now[i - 1][j] + now[i - 1][j + 1] + now[i][j - 1] + now[i][j + 1] +
                       now[i + 1][j - 1] + now[i + 1][j] + now[i + 1][j + 1];
      next[i][j] = neighbours == 3 || (neighbours == 2 && now[i][j]);
    }
  }
}

int main(void) {
  static Board even, odd;
  for (int i = 1; i < ROWS - 1; i++) fill_bytes(&even[i][1], COLUMNS - 2, 0, 1);
  kernel(even, odd);
  kernel(odd, even);
  return report_integer("life", hash_bytes(even, ROWS * COLUMNS), 0x30e5b88d);
}
