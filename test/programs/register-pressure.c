/* More live values than any register file has: across calls, around a pipelined loop, and as its invariants. */
#include <stdio.h>

#define TEN(f, n) f(n##0) f(n##1) f(n##2) f(n##3) f(n##4) f(n##5) f(n##6) f(n##7) f(n##8) f(n##9)
#define FORTY(f) TEN(f, 1) TEN(f, 2) TEN(f, 3) TEN(f, 4)
#define MANY(f) FORTY(f) TEN(f, 5) TEN(f, 6) TEN(f, 7) TEN(f, 8) TEN(f, 9) TEN(f, 10) TEN(f, 11) TEN(f, 12) TEN(f, 13)

static volatile long integers[140];
static volatile double reals[140];
static double data[64];

__attribute__((noinline)) static void disturb(void) {
  for (int i = 0; i < 140; i++) integers[i] += i * i % 7, reals[i] += i % 5;
}

#define TAKE(k) long i##k = integers[k]; double d##k = reals[k]; int p##k = i##k & 1;
#define GIVE(k) if (p##k) integers[k] = i##k + 1; total += i##k + d##k;
#define TERM(k) + d##k * data[j]

__attribute__((noinline)) static double crowded(int n) {
  double total = 0;
  MANY(TAKE)
  disturb();
  for (int j = 0; j < n; j++) data[j] = j TEN(TERM, 1) TEN(TERM, 2);
  for (int j = 0; j < n; j++) data[j] = j FORTY(TERM);
  MANY(GIVE)
  return total + data[n / 2];
}

int main(void) {
  disturb();
  for (int n = 0; n < 40; n += 13) printf("%.1f\n", crowded(n));
  return 0;
}
