#define LONG_FORM
#include "generic/exponents.h"

long double frexpl(long double x, int *exponent) { return frexp_of(x, exponent); }
int ilogbl(long double x) { return ilogb_of(x); }
long double logbl(long double x) { return logb_of(x); }
long double ldexpl(long double x, int count) { return scalbln_of(x, count); }
long double scalbnl(long double x, int count) { return scalbln_of(x, count); }
long double scalblnl(long double x, long count) { return scalbln_of(x, count); }
long double nextafterl(long double x, long double y) { return nexttoward_of(x, y); }
long double nexttowardl(long double x, long double y) { return nexttoward_of(x, y); }
