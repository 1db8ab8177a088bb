#include "generic/exponential.h"

double exp(double x) { return exp_of(x); }
double exp2(double x) { return exp2_of(x); }
double expm1(double x) { return expm1_of(x); }

float expf(float x) { return narrow(exp_of(x)); }
float exp2f(float x) { return narrow(exp2_of(x)); }
float expm1f(float x) { return narrow(expm1_of(x)); }
