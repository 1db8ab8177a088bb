#include "approximation.h"

/* Beyond this, e^-x vanishes beside e^x. */
enum { ONE_SIDED = 30 };

static real half_exp(real x) { return is_finite(x) ? exp_of_pair(to_pair(magnitude(x)), -1) : magnitude(x); }

static real sinh_of(real x) {
  if (magnitude(x) < NEGLIGIBLE) return x;
  if (!(magnitude(x) < ONE_SIDED)) return with_sign(half_exp(x), x);
  pair growth = __expm1_kernel(to_pair(magnitude(x)));
  return with_sign(to_real(plus(growth, over(growth, plus_double(growth, 1)))) / 2, x);
}

static real cosh_of(real x) {
  if (!(magnitude(x) < ONE_SIDED)) return half_exp(x);
  pair power = plus_double(__expm1_kernel(to_pair(magnitude(x))), 1);
  return to_real(plus(power, over(EXACTLY(1), power))) / 2;
}

static real tanh_of(real x) {
  if (!(magnitude(x) >= NEGLIGIBLE)) return x;
  if (magnitude(x) > ONE_SIDED) return with_sign(1, x);
  pair growth = __expm1_kernel(to_pair(2 * magnitude(x)));
  return with_sign(to_real(over(growth, plus_double(growth, 2))), x);
}

/* log(2x), which asinh and acosh become for large x. */
static real log_of_twice(real x) { return is_finite(x) ? to_real(plus(log_as_pair(x), LN2)) : x; }

static real asinh_of(real x) {
  if (!(magnitude(x) >= NEGLIGIBLE)) return x;
  if (!is_moderate(x)) return with_sign(log_of_twice(magnitude(x)), x);
  pair a = to_pair(magnitude(x)), square = times(a, a);
  pair excess = over(square, plus_double(square_root(plus_double(square, 1)), 1));
  return with_sign(to_real(__log1p_kernel(plus(a, excess))), x);
}

static real acosh_of(real x) {
  if (x < 1) return domain_error();
  if (!is_moderate(x)) return log_of_twice(x);
  pair excess = plus_double(to_pair(x), -1);
  return to_real(__log1p_kernel(plus(excess, square_root(times(excess, plus_double(excess, 2))))));
}

static real atanh_of(real x) {
  if (!(magnitude(x) >= NEGLIGIBLE)) return x;
  if (magnitude(x) >= 1) return magnitude(x) == 1 ? range_error(with_sign(INFINITE_REAL, x)) : domain_error();
  pair a = to_pair(magnitude(x));
  return with_sign(to_real(__log1p_kernel(over(scaled(a, 2), plus_double(negated(a), 1)))) / 2, x);
}
