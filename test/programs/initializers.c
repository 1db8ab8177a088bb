/* Designators, left-out braces, overriding, strings and addresses, in static and automatic objects alike. */
#include <stdio.h>

struct point { int x, y; };
struct shape { char name[6]; struct point corners[2]; union { int code; char letters[4]; }; };
struct list { int count; short items[]; };

#define SHAPES {"box", 1, 2, 3, 4, 5, [2].corners[1] = {.y = 7}, 8, [1] = {.letters = "abcd", .code = 1, .name = {"x"}}}
#define GRID {[0 ... 2] = {[1 ... 2] = 9}, [1] = {1}, [2][0] = 2, 3}
#define LONG {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33

static struct shape shapes[] = SHAPES;
static int grid[][3] = GRID;
static struct list list = {2, {10, 20}};
static int *addresses[] = {&grid[1][0], grid[2] + 1, &shapes[2].corners[1].y, (int[]){41, 42} + 1};
static const char *word = &"pointer"[3];
static struct point origin = (struct point){.y = sizeof shapes / sizeof *shapes};

static void show(const struct shape *all, int (*rows)[3]) {
  for (int i = 0; i < 3; i++) {
    const struct shape *s = &all[i];
    printf("'%s' %d %d %d %d %d | %d %d %d\n", s->name, s->corners[0].x, s->corners[0].y, s->corners[1].x,
           s->corners[1].y, s->code, rows[i][0], rows[i][1], rows[i][2]);
  }
}

int main(void) {
  struct shape local_shapes[] = SHAPES;
  int local_grid[][3] = GRID;
  show(shapes, grid);
  show(local_shapes, local_grid);
  for (int i = 0; i < 4; i++) printf("%d ", *addresses[i]);
  printf("%d %s %d\n", list.items[1], word, origin.y);
  int calls = 0;
  int once[4] = {[0 ... 3] = ++calls};
  for (int round = 0; round < 2; round++) {
    short numbers[40] = LONG, round + 100, 35};
    printf("%d %d %d %d\n", numbers[32], numbers[33], numbers[34], numbers[39]);
    numbers[32] = numbers[39] = -1;
  }
  printf("%d %d\n", calls, once[3]);
  return 0;
}
