/* The inner product of two sparse vectors, by merging their sorted index lists. */
#include "../benchmark.h"

#define N 1500

struct vector {
  int count;
  int index[N];
  double value[N];
};

KERNEL double kernel(const struct vector *a, const struct vector *b) {
  double sum = 0;
  int i = 0, j = 0;
  while (i < a->count && j < b->count) {
    if (a->index[i] < b->index[j]) i++;
    else if (a->index[i] > b->index[j]) j++;
    else sum += a->value[i++] * b->value[j++];
  }
  return sum;
}

static double maybe_append(struct vector *vector, int index) {
  if (random_int(0, 2) != 0) return 0;
  vector->index[vector->count] = index;
  return vector->value[vector->count++] = random_real(0, 1);
}

int main(void) {
  static struct vector a, b;
  double product = 0, expected = 0;
  for (int i = 0; i < N; i++) {
    double left = maybe_append(&a, i);
    expected += left * maybe_append(&b, i);
  }
  for (int pass = 0; pass < 5; pass++) product = kernel(&a, &b);
  return report_double("merge-dot", product, expected);
}
