#define LONG_FORM
#include "generic/extremes.h"

long double fmaxl(long double x, long double y) { return fmax_of(x, y); }
long double fminl(long double x, long double y) { return fmin_of(x, y); }
long double fdiml(long double x, long double y) { return fdim_of(x, y); }
