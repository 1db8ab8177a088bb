/* Reverse a linked list in place. */
#include "../benchmark.h"

#define N 700

struct node {
  int value;
  struct node *next;
};

KERNEL struct node *kernel(struct node *list) {
  struct node *reversed = NULL;
  while (list) {
    struct node *rest = list->next;
    list->next = reversed;
    reversed = list;
    list = rest;
  }
  return reversed;
}

int main(void) {
  static struct node nodes[N];
  static int order[N];
  struct node *list = NULL;
  uint32_t hash = 0, expected = 0;
  fill_permutation(order, N);
  for (int i = 0; i < N; i++) {
    nodes[order[i]].value = order[i];
    nodes[order[i]].next = list;
    list = &nodes[order[i]];
    expected = mix(expected, order[i]);
  }
  for (int pass = 0; pass < 9; pass++) list = kernel(list);
  for (; list; list = list->next) hash = mix(hash, list->value);
  return report_integer("list-reverse", hash, expected);
}
