#include <stdlib.h>

static int next_bits(unsigned *state, int count) {
  *state = *state * 1103515245 + 12345;
  return (int)(*state >> 16) & ((1 << count) - 1);
}

int rand_r(unsigned *state) {
  int value = next_bits(state, 11);
  value = value << 10 | next_bits(state, 10);
  return value << 10 | next_bits(state, 10);
}
