/* atan(t) = atan(c) + atan((t - c) / (1 + tc)), with c = j/64 from a table and the rest from Taylor's series. */
#include "kernels.h"
#include "tables/atan.h"

/* For 0 <= y <= x. */
static pair first_octant(pair y, pair x) {
  double steps = nearest_integer(64 * y.hi / x.hi);
  pair c = EXACTLY(steps / 64);
  pair u = over(minus(y, times(c, x)), plus(x, times(c, y)));
  double square = u.hi * u.hi;
  double terms = FMA(square, FMA(square, FMA(square, 1.0 / 9, -1.0 / 7), 1.0 / 5), -1.0 / 3);
  return plus(ARC_TANGENTS[(int)steps], ordered_sum(u.hi, FMA(u.hi * square, terms, u.lo)));
}

pair __atan_kernel(pair y, pair x) {
  pair width = x.hi < 0 ? negated(x) : x;
  pair angle = y.hi <= width.hi ? first_octant(y, width) : minus(HALF_PI, first_octant(width, y));
  return x.hi < 0 ? minus(PI, angle) : angle;
}
