#define LONG_FORM
#include "generic/error-function.h"

long double erfl(long double x) { return erf_of(x); }
long double erfcl(long double x) { return erfc_of(x); }
