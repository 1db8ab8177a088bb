#define LONG_FORM
#include "generic/inverse-trigonometric.h"

long double asinl(long double x) { return asin_of(x); }
long double acosl(long double x) { return acos_of(x); }
long double atanl(long double x) { return atan_of(x); }
long double atan2l(long double y, long double x) { return atan2_of(y, x); }
