#define LONG_FORM
#include "generic/remainder.h"

long double fmodl(long double x, long double y) { return fmod_of(x, y); }
long double remainderl(long double x, long double y) { return remainder_of(x, y); }
long double remquol(long double x, long double y, int *quotient) { return remquo_of(x, y, quotient); }
