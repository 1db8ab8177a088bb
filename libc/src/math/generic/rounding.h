#include "real.h"

static inline real rint_of(real x) { return nearest(x); }

static inline real floor_of(real x) {
  real whole = nearest(x);
  return whole > x ? whole - 1 : whole;
}

static inline real ceil_of(real x) { return -floor_of(-x); }

static inline real trunc_of(real x) { return with_sign(floor_of(magnitude(x)), x); }

static inline real round_of(real x) {
  real whole = floor_of(magnitude(x));
  return with_sign(magnitude(x) - whole >= 0.5 ? whole + 1 : whole, x);
}

static inline real fraction_of(real x) { return with_sign(magnitude(x) == INFINITE_REAL ? 0 : x - trunc_of(x), x); }
