/* f(a + d) = f(a) cos d + f'(a) sin d, with a = j/64 from a table and the functions of d from Taylor's series. */
#include "kernels.h"
#include "tables/sin.h"

pair __sin_kernel(pair x, int quadrants) {
  int is_cosine = quadrants & 1, negative = quadrants >> 1 & 1;
  if (x.hi < 0) {
    x = negated(x);
    negative ^= !is_cosine;
  }
  double steps = nearest_integer(64 * x.hi);
  const pair *entry = SINES_AND_COSINES[(int)steps];
  pair value = entry[is_cosine], slope = is_cosine ? negated(entry[0]) : entry[1];

  pair d = ordered_sum(FMA(steps, -1.0 / 64, x.hi), x.lo);
  double square = d.hi * d.hi;
  double sine_rest = FMA(d.hi * square, FMA(square, FMA(square, -1.0 / 5040, 1.0 / 120), -1.0 / 6), d.lo);
  double cosine_rest = FMA(square, FMA(square, FMA(square, -1.0 / 720, 1.0 / 24), -0.5), -d.hi * d.lo);

  pair product = exact_product(slope.hi, d.hi), sum = ordered_sum(value.hi, product.hi);
  double small_terms = sum.lo + FMA(slope.lo, d.hi, value.lo + product.lo);
  pair result = ordered_sum(sum.hi, FMA(value.hi, cosine_rest, FMA(slope.hi, sine_rest, small_terms)));
  return negative ? negated(result) : result;
}
