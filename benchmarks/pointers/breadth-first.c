/* Breadth-first search of a random graph whose edges are held in adjacency arrays. */
#include "../benchmark.h"

#define VERTICES 400
#define MOST_EDGES 16

KERNEL int kernel(const int *first_edge, const int *target, int32_t *depth, int *queue) {
  int head = 0, tail = 0;
  queue[tail++] = 0;
  depth[0] = 0;
  while (head < tail) {
    int vertex = queue[head++];
    for (int edge = first_edge[vertex]; edge < first_edge[vertex + 1]; edge++) {
      if (depth[target[edge]] < 0) {
        depth[target[edge]] = depth[vertex] + 1;
        queue[tail++] = target[edge];
      }
    }
  }
  return tail;
}

int main(void) {
  static int first_edge[VERTICES + 1], target[VERTICES * MOST_EDGES], queue[VERTICES];
  static int32_t depth[VERTICES];
  for (int v = 0; v < VERTICES; v++) {
    first_edge[v + 1] = first_edge[v] + random_int(4, MOST_EDGES);
    for (int edge = first_edge[v]; edge < first_edge[v + 1]; edge++) target[edge] = random_int(0, VERTICES - 1);
    depth[v] = -1;
  }
  check(kernel(first_edge, target, depth, queue) == VERTICES);
  for (int v = 0; v < VERTICES; v++)
    for (int edge = first_edge[v]; edge < first_edge[v + 1]; edge++) check(depth[target[edge]] <= depth[v] + 1);
  return report_integer("breadth-first", hash_ints(depth, VERTICES), 0xd4987b3c);
}
