#include "generic/exponents.h"

double frexp(double x, int *exponent) { return frexp_of(x, exponent); }
int ilogb(double x) { return ilogb_of(x); }
double logb(double x) { return logb_of(x); }
double ldexp(double x, int count) { return scalbln_of(x, count); }
double scalbn(double x, int count) { return scalbln_of(x, count); }
double scalbln(double x, long count) { return scalbln_of(x, count); }
double nextafter(double x, double y) { return nexttoward_of(x, y); }
double nexttoward(double x, long double y) { return nexttoward_of(x, y); }

float frexpf(float x, int *exponent) { return (float)frexp_of(x, exponent); }
int ilogbf(float x) { return ilogb_of(x); }
float logbf(float x) { return (float)logb_of(x); }
float ldexpf(float x, int count) { return narrow(scalbln_of(x, count)); }
float scalbnf(float x, int count) { return narrow(scalbln_of(x, count)); }
float scalblnf(float x, long count) { return narrow(scalbln_of(x, count)); }
float nextafterf(float x, float y) { return narrow(neighbour(x, y, FLT_MANT_DIG, FLT_MAX_EXP)); }
float nexttowardf(float x, long double y) { return narrow(neighbour(x, y, FLT_MANT_DIG, FLT_MAX_EXP)); }
