/* Connected components by union-find with path halving. */
#include "../benchmark.h"

#define VERTICES 1000
#define EDGES 1200

int32_t parent[VERTICES], ends[EDGES][2];

static int find(int vertex) {
  while (parent[vertex] != vertex) {
    parent[vertex] = parent[parent[vertex]];
    vertex = parent[vertex];
  }
  return vertex;
}

KERNEL int kernel(int vertices, int edges) {
  int components = vertices;
  for (int v = 0; v < vertices; v++) parent[v] = v;
  for (int e = 0; e < edges; e++) {
    int a = find(ends[e][0]);
    int b = find(ends[e][1]);
    if (a != b) {
      parent[a] = b;
      components--;
    }
  }
  return components;
}

int main(void) {
  int roots = 0;
  fill_ints(ends, 2 * EDGES, 0, VERTICES - 1);
  int components = kernel(VERTICES, EDGES);
  uint32_t hash = hash_ints(parent, VERTICES);
  for (int v = 0; v < VERTICES; v++) roots += parent[v] == v;
  for (int e = 0; e < EDGES; e++) {
    int root = find(ends[e][0]);
    check(find(ends[e][1]) == root);
  }
  check(roots == components);
  return report_integer("union-find", hash, 0x4921534b);
}
