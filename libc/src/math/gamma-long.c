#define LONG_FORM
#include "generic/gamma.h"

long double lgammal(long double x) { return lgamma_of(x); }
long double tgammal(long double x) { return tgamma_of(x); }
