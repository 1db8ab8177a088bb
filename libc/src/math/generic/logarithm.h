#include "approximation.h"

static inline int has_finite_log(real x) { return x > 0 && x < INFINITE_REAL; }

static real special_log(real x) { return x == 0 ? range_error(-INFINITE_REAL) : x < 0 ? domain_error() : x; }

static inline real log_of(real x) { return has_finite_log(x) ? to_real(log_as_pair(x)) : special_log(x); }

static real log2_of(real x) { return has_finite_log(x) ? to_real(times(log_as_pair(x), LOG2_E)) : special_log(x); }

static real log10_of(real x) { return has_finite_log(x) ? to_real(times(log_as_pair(x), LOG10_E)) : special_log(x); }

static real log1p_of(real x) {
  if (magnitude(x) < NEGLIGIBLE) return x;
  return x > -1 && is_moderate(x) ? to_real(__log1p_kernel(to_pair(x))) : log_of(1 + x);
}
