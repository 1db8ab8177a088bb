/*
 * Numbers of about 106 bits, as the unevaluated sum of two doubles (Dekker).
 * The error terms are exact only if the compiler neither fuses nor reassociates.
 */
#ifndef LIBC_PAIR_H
#define LIBC_PAIR_H

typedef struct {
  double hi, lo;
} pair;

#include "tables/constants.h"

#define FMA __builtin_fma
#define EXACTLY(x) ((pair){x, 0})

static inline pair exact_sum(double a, double b) {
  double sum = a + b, part = sum - a;
  return (pair){sum, (a - (sum - part)) + (b - part)};
}

/* For |a| >= |b|, or a = 0. */
static inline pair ordered_sum(double a, double b) {
  double sum = a + b;
  return (pair){sum, b - (sum - a)};
}

static inline pair exact_product(double a, double b) {
  double product = a * b;
  return (pair){product, FMA(a, b, -product)};
}

static inline pair negated(pair a) { return (pair){-a.hi, -a.lo}; }

/* For a factor that is a power of two. */
static inline pair scaled(pair a, double factor) { return (pair){a.hi * factor, a.lo * factor}; }

static inline pair plus_double(pair a, double b) {
  pair sum = exact_sum(a.hi, b);
  return ordered_sum(sum.hi, sum.lo + a.lo);
}

static inline pair plus(pair a, pair b) {
  pair sum = exact_sum(a.hi, b.hi);
  return ordered_sum(sum.hi, sum.lo + (a.lo + b.lo));
}

static inline pair minus(pair a, pair b) { return plus(a, negated(b)); }

static inline pair times(pair a, pair b) {
  pair product = exact_product(a.hi, b.hi);
  return ordered_sum(product.hi, FMA(a.hi, b.lo, FMA(a.lo, b.hi, product.lo)));
}

static inline pair over(pair a, pair b) {
  double inverse = 1 / b.hi, quotient = a.hi * inverse;
  return ordered_sum(quotient, FMA(-quotient, b.lo, FMA(-quotient, b.hi, a.hi) + a.lo) * inverse);
}

static inline pair square_root(pair a) {
  double root = __builtin_sqrt(a.hi);
  return root == 0 ? a : ordered_sum(root, (FMA(-root, root, a.hi) + a.lo) / (2 * root));
}

/* For |x| < 2^51. */
static inline double nearest_integer(double x) { return x + 0x1.8p52 - 0x1.8p52; }

#endif
