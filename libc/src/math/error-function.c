#include "generic/error-function.h"

double erf(double x) { return erf_of(x); }
double erfc(double x) { return erfc_of(x); }

float erff(float x) { return (float)erf_of(x); }
float erfcf(float x) { return narrow(erfc_of(x)); }
