/* The additive generator x[n] = x[n-3] + x[n-31], seeded so that it gives the sequence that programs see on Linux. */
#include <stdlib.h>

enum { DEGREE = 31, SEPARATION = 3, DISCARDED = 10 * DEGREE };

static unsigned history[DEGREE];
static int front, rear, seeded;

static int step(void) {
  unsigned value = history[front] += history[rear];
  front = front == DEGREE - 1 ? 0 : front + 1;
  rear = rear == DEGREE - 1 ? 0 : rear + 1;
  return (int)(value >> 1);
}

static void seed_with(unsigned seed) {
  long long value = seed ? (int)seed : 1;
  for (int i = 0; i < DEGREE; i++) {
    history[i] = (unsigned)value;
    value = value * 16807 % 2147483647;
    if (value < 0) value += 2147483647;
  }
  front = SEPARATION;
  rear = 0;
  seeded = 1;
  for (int i = 0; i < DISCARDED; i++) step();
}

static int next(void) {
  if (!seeded) seed_with(1);
  return step();
}

int rand(void) { return next(); }
long random(void) { return next(); }
void srand(unsigned seed) { seed_with(seed); }
void srandom(unsigned seed) { seed_with(seed); }
