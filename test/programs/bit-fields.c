/* Bit-fields: signs, promotions, packing, and neighbours that must stay as they are. */
#include <stdio.h>

struct mixed { char before; int low : 3; unsigned middle : 13; _Bool flag : 1; char after; long long wide : 40; };
struct __attribute__((packed)) tight { unsigned a : 7; unsigned long long b : 63; int c : 30; };
union view { unsigned all; struct { unsigned low : 4, : 4, high : 8; }; };

static struct mixed fixed = {1, -3, 5000, 2, 4, -5};
static struct tight packed = {100, 0x7123456789abcdefULL, -123456};

static void show(const struct mixed *m) {
  printf("%d %d %d %d %d %lld\n", m->before, m->low, m->middle, m->flag, m->after, (long long)m->wide);
}

int main(void) {
  struct mixed m = {.after = 9, .before = 8, .middle = 8191};
  show(&fixed);
  printf("%d\n", m.low = 5);
  printf("%d\n", m.middle++ - 8192 < 0);
  m.flag += 4;
  m.wide = 1LL << 39;
  show(&m);
  packed.b += 0x1111111111111111ULL;
  packed.c--;
  printf("%d %llx %d %d\n", packed.a, (unsigned long long)packed.b, packed.c, (int)sizeof packed);
  union view v = {0xffffffff};
  v.high = 0x12;
  v.low = 0;
  printf("%x\n", v.all);
  struct { unsigned long long bits : 33; } narrow = {0x1ffffffffULL};
  printf("%llx\n", (unsigned long long)(narrow.bits << 4));
  return 0;
}
