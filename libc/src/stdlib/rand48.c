/* POSIX's 48-bit linear congruential generator. */
#include <stdlib.h>

static unsigned long long state;

static long long next(void) {
  state = (state * 0x5deece66d + 11) & 0xffffffffffff;
  return (long long)state;
}

double drand48(void) { return (double)next() * 0x1p-48; }
long lrand48(void) { return (long)(next() >> 17); }
long mrand48(void) { return (int)(next() >> 16); }
void srand48(long seed) { state = (unsigned long long)(unsigned)seed << 16 | 0x330e; }
