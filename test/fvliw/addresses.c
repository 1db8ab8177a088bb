/* What a machine that addresses words could get wrong. */
#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>

#define OPAQUE __attribute__((noipa)) static

static int words[64];
static signed char bytes[67];
static short halves[35];

/* Stores to different bytes of one word must not overtake one another. */
OPAQUE void interleave(signed char *restrict even, signed char *restrict odd, short *pairs, int n) {
  for (int i = 0; i < n; i++) {
    even[2 * i] = -i;
    odd[2 * i] = 3 * i;
  }
  for (int i = 0; i < n; i++) pairs[i] = even[i] * 300 + (unsigned char)odd[i];
}

/* The scaled subscript wraps, and the pointer starts far outside the memory. */
OPAQUE int wrapped(unsigned index) { return words[index - 0x40000000]; }

OPAQUE int late_start(int *array, int first, int step) {
  int sum = 0;
  for (int i = first; i < 5; i += step)
    if (i >= 0) sum += array[i];
  return sum;
}

OPAQUE int strided(int *at, int stride, int n) {
  int sum = 0;
  for (; n > 0; n--, at += stride) sum = 3 * sum + *at;
  return sum;
}

/* Each product needs the register beside its own. */
OPAQUE unsigned products(const int *a, int n) {
  unsigned p = 1, q = 2, r = 3, s = 4;
  for (int i = 0; i < n; i++) {
    unsigned x = a[i] * 77777;
    p += x * x >> 3;
    q ^= (int)(x * 5) >> 7;
    r += (x << 9) * (x >> 2);
    s += (int64_t)(int)x * (int)(x << 5) >> 32;
  }
  return p + 3 * q + 5 * r + 7 * s;
}

struct odd { char text[7]; };
struct large { int values[30]; };

OPAQUE struct odd many(int a, struct odd b, long long c, struct large d, int e, long long f, int g) {
  _Alignas(64) char aligned[3] = {(uintptr_t)aligned & 63};
  char dynamic[g];
  dynamic[g - 1] = a + (c >> 32) + d.values[29] + e + (f >> 33) + aligned[0];
  b.text[2] = g > 3 ? many(a, b, c, d, e, f, g - 1).text[2] + 1 : dynamic[g - 1];
  return b;
}

static jmp_buf place;
OPAQUE void leave(int value) { longjmp(place, value); }

int main(void) {
  for (int i = 0; i < 64; i++) words[i] = i * i + 1;
  interleave(bytes + 1, bytes + 2, halves + 1, 32);
  unsigned digest = 0;
  for (int i = 0; i < 67; i++) digest = 31 * digest + bytes[i] + halves[i / 2];
  printf("%u %d %d\n", digest, wrapped(0x40000005), late_start(words, 3 - (7 << 27), 1 << 27));
  printf("%d %d %u\n", strided(words + 60, -7, 8), strided(words, 5, 12), products(words, 61));
  struct large big = {.values[29] = 9};
  printf("%s\n", many(20, (struct odd){"ab.def"}, 5ll << 32, big, 30, 4ll << 33, 5).text);
  void (*volatile indirect)(int) = leave;
  switch (setjmp(place)) {
    case 0: indirect(0);
    case 1: indirect(7);
    case 7: puts("back");
  }
}
