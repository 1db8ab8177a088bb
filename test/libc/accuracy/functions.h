/* The functions whose errors are measured, and the record in which one result travels to the judge. */

/* Name, and the interval in which half of the arguments lie. The others have any sign and exponent. */
#define UNARY_FUNCTIONS(F)                                                                                          \
  F(exp, -20, 20) F(exp2, -1100, 1100) F(expm1, -1, 1) F(log, 0, 3) F(log2, 0, 3) F(log10, 0, 3) F(log1p, -1, 1)    \
  F(sin, -100, 100) F(cos, -100, 100) F(tan, -100, 100) F(asin, -1, 1) F(acos, -1, 1) F(atan, -4, 4)                \
  F(sinh, -5, 5) F(cosh, -5, 5) F(tanh, -5, 5) F(asinh, -5, 5) F(acosh, 1, 3) F(atanh, -1, 1) F(cbrt, -10, 10)      \
  F(erf, -6, 6) F(erfc, -4, 28) F(lgamma, -6, 10) F(tgamma, -30, 170)
#define BINARY_FUNCTIONS(F) F(pow, 0, 100) F(atan2, -5, 5) F(hypot, -5, 5) F(fmod, -50, 50) F(remainder, -50, 50)

enum { FLOAT, DOUBLE, LONG_DOUBLE, FORMATS };

struct sample {
  long double x, y, result;
  int function, format;
};
