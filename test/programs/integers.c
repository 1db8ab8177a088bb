/* Promotions, conversions and every integer operator, on values that the compiler cannot fold. */
#include <stdio.h>

static volatile long long samples[] = {0, 1, -1, 127, 128, -129, 65535, 0x7fffffff, -0x7fffffff, 0x123456789abcdefLL};
enum { COUNT = sizeof samples / sizeof *samples };
static unsigned long long hash;

static void mix(unsigned long long value) { hash = (hash ^ value) * 1099511628211ULL + (hash >> 29); }

#define EXERCISE(type)                                                            \
  do {                                                                            \
    hash = 0;                                                                     \
    for (int i = 0; i < COUNT; i++)                                               \
      for (int j = 0; j < COUNT; j++) {                                           \
        type a = (type)samples[i], b = (type)samples[j], c = a;                   \
        mix(a), mix(~a), mix(!a), mix(a & b), mix(a | b), mix(a ^ b), mix(a >> j); \
        mix((a < b) + 2 * (a <= b) + 4 * (a == b) + 8 * (a > 1u) + 16 * (a >= -1)); \
        if (b) mix(a / b), mix(a % b);                                            \
        mix(c += 0ULL + b), mix(c *= 3ULL), mix(c >>= 1), mix(c++), mix(--c);     \
      }                                                                           \
    printf("%-18s %016llx\n", #type, hash);                                       \
  } while (0)

static signed char narrow(int value) { return value; }

int main(void) {
  EXERCISE(_Bool);
  EXERCISE(char);
  EXERCISE(unsigned char);
  EXERCISE(short);
  EXERCISE(unsigned short);
  EXERCISE(int);
  EXERCISE(unsigned);
  EXERCISE(long long);
  EXERCISE(unsigned long long);
  printf("%d %d %d\n", narrow(200), '\xff', 'ab');
  printf("%d %d %d\n", -1 < 0x7fffffff, -1 < 0x80000000, -1 < 2147483648);
  printf("%d %d %d\n", -7 / 2, -7 % 2, 0b1010 + 017);
  return 0;
}
