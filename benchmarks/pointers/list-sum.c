/* A weighted sum along a linked list whose nodes are scattered in memory. */
#include "../benchmark.h"

#define N 600

struct node {
  struct node *next;
  double value, weight;
};

KERNEL double kernel(const struct node *list) {
  double sum = 0;
  for (const struct node *node = list; node != NULL; node = node->next) sum += node->value * node->weight;
  return sum;
}

int main(void) {
  static struct node nodes[N];
  static int order[N];
  double sum = 0, expected = 0;
  fill_permutation(order, N);
  for (int i = 0; i < N; i++) {
    struct node *node = &nodes[order[i]];
    node->next = i + 1 < N ? &nodes[order[i + 1]] : NULL;
    node->value = random_real(0, 1);
    node->weight = random_real(0, 1);
  }
  for (int pass = 0; pass < 8; pass++) sum = kernel(&nodes[order[0]]);
  for (int i = 0; i < N; i++) expected += nodes[i].value * nodes[i].weight;
  return report_double("list-sum", sum, expected);
}
