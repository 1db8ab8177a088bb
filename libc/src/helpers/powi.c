/* What GCC's code calls for __builtin_powi. */
#define RETURN_POWER(type, base, exponent)                                                \
  type power = 1;                                                                         \
  for (unsigned rest = exponent < 0 ? -(unsigned)exponent : exponent; rest; rest >>= 1) { \
    if (rest & 1) power *= base;                                                          \
    base *= base;                                                                         \
  }                                                                                       \
  return exponent < 0 ? 1 / power : power

float __powisf2(float base, int exponent) { RETURN_POWER(float, base, exponent); }
double __powidf2(double base, int exponent) { RETURN_POWER(double, base, exponent); }
long double __powixf2(long double base, int exponent) { RETURN_POWER(long double, base, exponent); }
