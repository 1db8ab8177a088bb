#define LONG_FORM
#include "generic/power.h"

long double powl(long double x, long double y) { return pow_of(x, y); }
