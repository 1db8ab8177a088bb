#define LONG_FORM
#include "generic/exponential.h"

long double expl(long double x) { return exp_of(x); }
long double exp2l(long double x) { return exp2_of(x); }
long double expm1l(long double x) { return expm1_of(x); }
