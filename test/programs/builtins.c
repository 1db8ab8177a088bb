/* Builtins that count bits and detect overflow, and the library calls that become operations. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static volatile long long samples[] = {0, 1, -1, 200, INT_MAX, INT_MIN, 0xffffffffLL, LLONG_MAX, LLONG_MIN};

#define OVERFLOWS(first, second, result)                                   \
  do {                                                                     \
    unsigned long long hash = 0;                                           \
    for (int i = 0; i < 81; i++) {                                         \
      first a = samples[i / 9];                                            \
      second b = samples[i % 9];                                           \
      result r;                                                            \
      hash = hash * 3 + __builtin_add_overflow(a, b, &r), hash += r;       \
      hash = hash * 5 + __builtin_sub_overflow(a, b, &r), hash += r;       \
      hash = hash * 7 + __builtin_mul_overflow(a, b, &r), hash += r;       \
    }                                                                      \
    printf("%llx\n", hash);                                                \
  } while (0)

int main(void) {
  for (int i = 0; i < 9; i++) {
    long long x = samples[i];
    printf("%d %d %d %d %d %d", __builtin_popcountll(x), __builtin_parity(x), __builtin_ffsll(x), __builtin_clrsb(x),
           x ? __builtin_clzll(x) : -1, x ? __builtin_ctzll(x) : -1);
    printf(" %x %x %llx %d\n", __builtin_bswap16(x), __builtin_bswap32(x), 0ULL + __builtin_bswap64(x), abs((short)x));
  }
  static const int folded[] = {__builtin_clz(5), __builtin_ctz(40), __builtin_bswap32(0x01020304), __builtin_constant_p(2 + 2)};
  printf("%d %d %x %d\n", folded[0], folded[1], folded[2], folded[3]);
  OVERFLOWS(int, int, int);
  OVERFLOWS(int, unsigned, signed char);
  OVERFLOWS(long long, long long, long long);
  OVERFLOWS(unsigned long long, int, unsigned long long);
  OVERFLOWS(unsigned long long, unsigned long long, long long);
  char bytes[9] = "abcdefgh";
  int word, hidden;
  memcpy(&word, bytes + 1, sizeof word);
  memset(bytes + 3, 0, 2);
  __asm__ volatile("" : "=r"(hidden) : "0"(word) : "memory");
  printf("%x %s\n", hidden, bytes);
  return 0;
}
