/* Floating constants, conversions and comparisons, with infinities, NaNs and signed zeros. */
#include <float.h>
#include <stdio.h>

static volatile double samples[] = {0.0, -0.0, 1.5, -2.75, 1e-310, 16777217.0, __builtin_inf(), __builtin_nan("")};
static const float folded[] = {0.1f + 0.2f, 1 / 3.0, 0x1.8p-130f, 16777217, FLT_MAX};

int main(void) {
  for (int i = 0; i < 8; i++) {
    double a = samples[i];
    printf("%a:", (double)(float)a);
    for (int j = 0; j < 8; j++) {
      double b = samples[j];
      printf(" %d%d%d%d%d", a < b, !(a >= b), a == b, a != b, __builtin_islessgreater(a, b));
    }
    printf(" | %d %d %d %d", !a, (_Bool)a, !!__builtin_signbit(-a), __builtin_isinf_sign(-a));
    printf(" %d\n", __builtin_fpclassify(0, 1, 2, 3, 4, a));
  }
  for (int i = 0; i < 5; i++) printf("%a\n", folded[i]);

  volatile unsigned long long huge = 0xfffffffffffff401ULL;
  volatile double large = 1e19, middle = 3e9;
  printf("%a %a %llu %u\n", (double)huge, (float)huge, (unsigned long long)large, (unsigned)middle);
  volatile float step = 0.75f;
  int whole = 10;
  whole *= step;
  step++;
  printf("%d %g %d\n", whole, step, (signed char)-step);
  long double quarter = 0.25L;
  printf("%Lg %g\n", quarter * 3 + step, __builtin_sqrt(quarter));
  return 0;
}
