/* Calls, frames and arithmetic, in types that are the same on 32- and 64-bit machines. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

#define OPAQUE __attribute__((noinline, noipa))

OPAQUE void show(uint64_t value) { printf("%08x%08x\n", (unsigned)(value >> 32), (unsigned)value); }

OPAQUE void show_double(double value) {
  union { double value; uint64_t bits; } both = {value};
  show(both.bits);
}

OPAQUE double many(int a, double b, int64_t c, float d, int8_t e, int64_t f, double g, double h, float i, int j) {
  return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i + 10 * j;
}

struct small { char text[3]; };
struct large { int64_t items[20]; };
struct aligned { _Alignas(64) int item; };

OPAQUE struct large combine(int a, struct small s, int b, struct large l, int c, int d, struct aligned x) {
  for (int i = 0; i < 20; i++)
    if (l.items[i] > a) l.items[i] += s.text[i % 3] * b + c - d + x.item + (int)((uintptr_t)&x & 63);
  return l;
}

OPAQUE double add_up(const char *kinds, ...) {
  va_list args;
  va_start(args, kinds);
  double sum = 0;
  for (; *kinds; kinds++) {
    if (*kinds == 'i') sum = 2 * sum + va_arg(args, int);
    else if (*kinds == 'l') sum = 2 * sum + va_arg(args, int64_t);
    else if (*kinds == 's') sum = 2 * sum + va_arg(args, struct small).text[2];
    else sum = 2 * sum + va_arg(args, double);
  }
  va_end(args);
  return sum;
}

static jmp_buf escape;

OPAQUE int descend(int depth, int a, double b) {
  if (depth == 0) longjmp(escape, a & 0);
  int below = descend(depth - 1, a * 3, b + 1);
  return below + a + (b > depth);
}

OPAQUE int catch_it(int n) {
  volatile int stack[n];
  stack[n - 1] = 5;
  if (setjmp(escape) == 1) return stack[n - 1] + n;
  return descend(n, 7, 1.5);
}

OPAQUE int choose(int n, int x) {
  switch (n) {
    case -1: return catch_it(x);
    case 0: show(x); break;
    case 1: x = choose(0, x) * 2; break;
    case 2: show(~x);
    case 3: x -= choose(1, 4); break;
    case 5: return descend == 0;
    case 6: show(3); return 9;
  }
  return x + n;
}

OPAQUE void integers(int64_t a, int64_t b, int32_t c, int32_t d) {
  show(a * b ^ a / b ^ (uint64_t)a % b ^ a >> (d & 63) ^ (uint64_t)a / 10 ^ a / 7);
  show((uint32_t)c / d + (int64_t)(c % d) + c / 9 + (uint32_t)c / 7 + (int8_t)c + (uint16_t)c);
  show(__builtin_popcount(c) + 64 * __builtin_clzll(b) + 4096 * __builtin_ctz(d) + __builtin_bswap64(a) + __builtin_bswap32(c));
  show_double((double)a + (float)(uint64_t)a + (double)(uint32_t)c + (float)c);
}

OPAQUE void floats(double a, double b, float c) {
  show((int64_t)(a * 1e15) ^ (uint64_t)(b * 1e19) ^ (int32_t)-c ^ (uint32_t)(c * 1e9f));
  show_double(__builtin_fma(a, b, -(a * b)));
  show_double(__builtin_fma(a * 1e-160, b * 1e-150, 5e-324));
  show_double(__builtin_fmaf(c, c, -(c * c)));
  show_double(__builtin_copysign(a / b, -c) + __builtin_fabsf(-c / 3) + (a < c ? a : b));
  double none = (a - a) / (b - b);
  show((none < a) + 2 * (none != none) + 4 * !(none >= b) + 8 * __builtin_isunordered(a, b));
}

int main(int argc, char **argv) {
  double kept = argc * 0.3;
  int flags = argc > 0 && argv[argc] == 0;
  double (*volatile pointer)(int, double, int64_t, float, int8_t, int64_t, double, double, float, int) = many;
  show_double(pointer(-1, 2.5, -(1LL << 40), 4.25f, -5, 6, 7, 8, 9.5f, 10));
  struct large l;
  for (int i = 0; i < 20; i++) l.items[i] = (int64_t)i << (2 * i);
  l = combine(9, (struct small){{1, -2, 3}}, 4, l, 5, 6, (struct aligned){7});
  show(l.items[1] + l.items[2] + l.items[19]);
  show_double(add_up("ildsid", -1, 1LL << 33, 0.5, (struct small){{1, 2, 3}}, 4, 1.25f));
  for (int n = -2; n < 8; n++) kept += choose(n, 3 + flags) * kept;
  show_double(kept);
  integers(-0x123456789abcdefLL, 0x1234567, -2000000001, 36);
  floats(1.0 / 3, 1.7, 3.3f);
  return 0;
}
