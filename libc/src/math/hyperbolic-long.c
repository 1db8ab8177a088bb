#define LONG_FORM
#include "generic/hyperbolic.h"

long double sinhl(long double x) { return sinh_of(x); }
long double coshl(long double x) { return cosh_of(x); }
long double tanhl(long double x) { return tanh_of(x); }
long double asinhl(long double x) { return asinh_of(x); }
long double acoshl(long double x) { return acosh_of(x); }
long double atanhl(long double x) { return atanh_of(x); }
