/* Look keys up in an unbalanced binary search tree. */
#include "../benchmark.h"

#define N 400

struct tree {
  int key, value;
  struct tree *left, *right;
};

KERNEL int kernel(const struct tree *root, const int *keys, int count) {
  int total = 0;
  for (int i = 0; i < count; i++) {
    const struct tree *node = root;
    while (node != NULL && node->key != keys[i]) node = keys[i] < node->key ? node->left : node->right;
    if (node != NULL) total += node->value;
  }
  return total;
}

int main(void) {
  static struct tree nodes[N];
  static int keys[2 * N];
  struct tree *root = NULL;
  int expected = 0;
  fill_permutation(keys, 2 * N);
  for (int i = 0; i < N; i++) {
    struct tree **link = &root;
    nodes[i].key = keys[2 * i];
    expected += nodes[i].value = random_int(1, 1000);
    while (*link) link = nodes[i].key < (*link)->key ? &(*link)->left : &(*link)->right;
    *link = &nodes[i];
  }
  return report_integer("tree-search", kernel(root, keys, 2 * N), expected);
}
