#define LONG_FORM
#include "generic/logarithm.h"

long double logl(long double x) { return log_of(x); }
long double log2l(long double x) { return log2_of(x); }
long double log10l(long double x) { return log10_of(x); }
long double log1pl(long double x) { return log1p_of(x); }
