/* Division and square root are inline sequences on IA-64. Each result must be the correctly rounded one. */
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define N 400

static uint64_t state = 88172645463325252u, digest;

static uint64_t next(void) {
  state ^= state << 13;
  state ^= state >> 7;
  return state ^= state << 17;
}

/* Long runs of equal bits are what make rounding hard. */
static uint64_t awkward(void) {
  uint64_t bits = next();
  switch (next() % 5) {
  case 0: return bits >> next() % 64;
  case 1: return ~(bits >> next() % 64);
  case 2: return bits << next() % 64;
  case 3: return (bits & 0xfff0000000000000u) | (0xfffffffffffffu - next() % 4);
  default: return bits;
  }
}

static void absorb(const void *value, size_t size, int is_nan) {
  for (size_t i = 0; i < size; i++) digest = digest * 1099511628211u + (is_nan ? 1 : ((const unsigned char *)value)[i]);
}

static void report(const char *name) {
  printf("%s %016llx\n", name, (unsigned long long)digest);
  digest = 0;
}

#define FLOATING(name, type, bytes, root, make)                                      \
  static void name(void) {                                                           \
    static type a[N], b[N], q[N], r[N];                                              \
    static const type special[] = {0, -0.0, 1, -1, INFINITY, NAN, FLT_MIN / 4, 3};   \
    for (int i = 0; i < N; i++) {                                                    \
      a[i] = i < 64 ? special[i % 8] : make;                                         \
      b[i] = i < 64 ? special[i / 8] : make;                                         \
    }                                                                                \
    for (int i = 0; i < N; i++) q[i] = a[i] / b[i], r[i] = root(a[i]);               \
    for (int i = 0; i < N; i++) absorb(q + i, bytes, q[i] != q[i]), absorb(r + i, bytes, r[i] != r[i]); \
    report(#type);                                                                   \
  }

static float any_float(void) {
  uint32_t bits = awkward() >> 29;
  float value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

static double any_double(void) {
  uint64_t bits = awkward();
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

FLOATING(floats, float, 4, sqrtf, any_float())
FLOATING(doubles, double, 8, sqrt, any_double())
FLOATING(extendeds, long double, 10, sqrtl, (long double)awkward() / 4096)

#define INTEGRAL(name, type)                                                         \
  static void name(void) {                                                           \
    static type a[N], b[N], q[N], r[N];                                              \
    for (int i = 0; i < N; i++) {                                                    \
      a[i] = awkward();                                                              \
      do b[i] = awkward();                                                           \
      while (b[i] == 0 || b[i] == (type)-1);                                         \
      if (i % 3 == 0) a[i] -= a[i] % b[i];                                           \
    }                                                                                \
    for (int i = 0; i < N; i++) q[i] = a[i] / b[i], r[i] = a[i] % b[i];              \
    absorb(q, sizeof q, 0), absorb(r, sizeof r, 0);                                  \
    report(#type);                                                                   \
  }

INTEGRAL(ints, int32_t)
INTEGRAL(unsigneds, uint32_t)
INTEGRAL(longs, int64_t)
INTEGRAL(unsigned_longs, uint64_t)

int main(void) {
  floats(), doubles(), extendeds();
  ints(), unsigneds(), longs(), unsigned_longs();
  return 0;
}
