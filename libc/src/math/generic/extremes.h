#include "real.h"

static inline real fmax_of(real x, real y) { return x > y || is_nan(y) ? x : y; }

static inline real fmin_of(real x, real y) { return x < y || is_nan(y) ? x : y; }

static inline real fdim_of(real x, real y) { return x <= y ? 0 : x - y; }
