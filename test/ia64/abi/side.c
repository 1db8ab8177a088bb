/*
 * One side of the test. gcc-side.s is GCC 12's output for this file:
 *   ia64-linux-gnu-gcc -Os -S -nostdinc -I ../../../libc/include -fno-ident -DPEER side.c -o gcc-side.s
 */
#ifdef PEER
#define SIDE(name) peer_##name
#define OTHER(name) own_##name
#else
#define SIDE(name) own_##name
#define OTHER(name) peer_##name
#endif
#include "shapes.h"

int SIDE(narrow)(signed char a, unsigned short b, _Bool c, unsigned d) { return a + b + c + (d > 4000000000u); }

double SIDE(many)(int a, double b, long c, float d, int e, int f, double g, int h, float i, char j, double k, long double l) {
  return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i + 10 * j + 11 * k + 12 * l;
}

struct three_chars SIDE(small)(struct three_chars t, struct mixed m) {
  return (struct three_chars){t.c + m.i, t.b + m.d, t.a + m.s};
}

struct four_longs SIDE(straddling)(int a, int b, int c, int d, int e, int f, struct four_longs s) {
  return (struct four_longs){{s.v[3] + a + b, s.v[2] + c + d, s.v[1] + e, s.v[0] + f}};
}

struct large SIDE(in_memory)(int a, struct large s, int b) {
  s.v[0] += a, s.v[49] += b;
  return s;
}

struct floats SIDE(homogeneous)(struct floats p, struct floats q, float r, double s) {
  return (struct floats){{p.v[4] + q.v[0], q.v[2], q.v[3], q.v[4], r + s}};
}

struct doubles SIDE(doubles)(int a, int b, int c, int d, int e, int f, struct doubles s) {
  return (struct doubles){s.z + a + b, s.y + c + d, s.x + e + f};
}

struct many_doubles SIDE(too_many)(struct many_doubles s) {
  s.v[0] += s.v[7] + s.v[8];
  return s;
}

struct extendeds SIDE(extended)(int a, struct extendeds s, int b, struct aligned t) {
  return (struct extendeds){s.y + a + t.c, s.x + b + t.x};
}

double SIDE(variadic)(double sum, int count, ...) {
  va_list list;
  va_start(list, count);
  while (count--) {
    sum = sum * 2 + va_arg(list, int);
    sum += va_arg(list, double);
    sum += va_arg(list, long double);
    sum += va_arg(list, struct doubles).y;
  }
  va_end(list);
  return sum;
}

static int twice(int x) { return 2 * x; }

int (*SIDE(pointer)(int (*given)(int), int x))(int) { return given(x) == 2 * x ? twice : 0; }

void SIDE(exercise)(void) {
  volatile int wide = 0x12345680;
  printf("%d\n", OTHER(narrow)(wide, wide, wide, 4100000000u));
  printf("%g\n", OTHER(many)(1, 2.5, 3, 4.5f, 5, 6, 7.5, 8, 9.5f, 10, 11.5, 12.5L));
  struct three_chars t = OTHER(small)((struct three_chars){1, 2, 3}, (struct mixed){10, 20, 30});
  printf("%d %d %d\n", t.a, t.b, t.c);
  struct four_longs f = OTHER(straddling)(1, 2, 3, 4, 5, 6, (struct four_longs){{100, 200, 300, 400}});
  printf("%ld %ld %ld %ld\n", f.v[0], f.v[1], f.v[2], f.v[3]);
  struct large l = {{1, [13] = 2, [14] = 3, [49] = 4}};
  l = OTHER(in_memory)(10, l, 20);
  printf("%d %d %d %d\n", l.v[0], l.v[13], l.v[14], l.v[49]);
  struct floats h = OTHER(homogeneous)((struct floats){{1, 2, 3, 4, 5}}, (struct floats){{6, 7, 8, 9, 10}}, 11, 12);
  printf("%g %g %g %g %g\n", h.v[0], h.v[1], h.v[2], h.v[3], h.v[4]);
  struct doubles d = OTHER(doubles)(1, 2, 3, 4, 5, 6, (struct doubles){0.5, 0.25, 0.125});
  printf("%g %g %g\n", d.x, d.y, d.z);
  struct many_doubles m = OTHER(too_many)((struct many_doubles){{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}});
  printf("%g %g\n", m.v[0], m.v[9]);
  struct extendeds e = OTHER(extended)(1, (struct extendeds){2.5, 3.5}, 4, (struct aligned){5, 6.5});
  printf("%Lg %Lg\n", e.x, e.y);
  printf("%g\n", OTHER(variadic)(0.5, 2, 1, 2.0, 3.0L, d, 4, 5.0, 6.0L, d));
  printf("%d\n", OTHER(pointer)(twice, 4)(21));
}

#ifndef PEER
int main(void) {
  own_exercise();
  peer_exercise();
  return 0;
}
#endif
