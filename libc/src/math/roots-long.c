#define LONG_FORM
#include "generic/roots.h"

long double cbrtl(long double x) { return cbrt_of(x); }
long double hypotl(long double x, long double y) { return hypot_of(x, y); }
