#ifndef _MATH_H
#define _MATH_H

#include <bits/common.h>

typedef float float_t;
typedef double double_t;

#define HUGE_VAL __builtin_inf()
#define HUGE_VALF __builtin_inff()
#define HUGE_VALL __builtin_infl()
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")

#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define FP_ILOGB0 (-2147483647 - 1)
#define FP_ILOGBNAN (-2147483647 - 1)
#define MATH_ERRNO 1
#define MATH_ERREXCEPT 2
#define math_errhandling MATH_ERRNO

#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#define isfinite(x) __builtin_isfinite(x)
#define isinf(x) __builtin_isinf_sign(x)
#define isnan(x) __builtin_isnan(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define isgreater(x, y) __builtin_isgreater(x, y)
#define isgreaterequal(x, y) __builtin_isgreaterequal(x, y)
#define isless(x, y) __builtin_isless(x, y)
#define islessequal(x, y) __builtin_islessequal(x, y)
#define islessgreater(x, y) __builtin_islessgreater(x, y)
#define isunordered(x, y) __builtin_isunordered(x, y)

/* Declares the double, float and long double forms of each function. */
#define __DECLARE_MATH(T, suffix) \
  T sin##suffix(T), cos##suffix(T), tan##suffix(T), asin##suffix(T), acos##suffix(T), atan##suffix(T), \
      sinh##suffix(T), cosh##suffix(T), tanh##suffix(T), asinh##suffix(T), acosh##suffix(T), atanh##suffix(T), \
      exp##suffix(T), exp2##suffix(T), expm1##suffix(T), log##suffix(T), log2##suffix(T), log10##suffix(T), \
      log1p##suffix(T), logb##suffix(T), sqrt##suffix(T), cbrt##suffix(T), erf##suffix(T), erfc##suffix(T), \
      lgamma##suffix(T), tgamma##suffix(T), fabs##suffix(T), ceil##suffix(T), floor##suffix(T), trunc##suffix(T), \
      round##suffix(T), rint##suffix(T), nearbyint##suffix(T), atan2##suffix(T, T), pow##suffix(T, T), \
      hypot##suffix(T, T), fmod##suffix(T, T), remainder##suffix(T, T), copysign##suffix(T, T), \
      nextafter##suffix(T, T), fdim##suffix(T, T), fmax##suffix(T, T), fmin##suffix(T, T), fma##suffix(T, T, T), \
      frexp##suffix(T, int *), ldexp##suffix(T, int), scalbn##suffix(T, int), scalbln##suffix(T, long), \
      modf##suffix(T, T *), remquo##suffix(T, T, int *), nexttoward##suffix(T, long double), \
      nan##suffix(const char *); \
  int ilogb##suffix(T); \
  long lrint##suffix(T), lround##suffix(T); \
  long long llrint##suffix(T), llround##suffix(T)

__DECLARE_MATH(double, );
__DECLARE_MATH(float, f);
__DECLARE_MATH(long double, l);
#undef __DECLARE_MATH

#ifdef __POSIX_NAMES
extern int signgam;
int finite(double);

#define M_E 2.7182818284590452354
#define M_LOG2E 1.4426950408889634074
#define M_LOG10E 0.43429448190325182765
#define M_LN2 0.69314718055994530942
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.78539816339744830962
#define M_1_PI 0.31830988618379067154
#define M_2_PI 0.63661977236758134308
#define M_2_SQRTPI 1.12837916709551257390
#define M_SQRT2 1.41421356237309504880
#define M_SQRT1_2 0.70710678118654752440
#endif
#ifdef _GNU_SOURCE
void sincos(double, double *, double *), sincosf(float, float *, float *);
void sincosl(long double, long double *, long double *);
#endif

#endif
