#include "generic/logarithm.h"

double log(double x) { return log_of(x); }
double log2(double x) { return log2_of(x); }
double log10(double x) { return log10_of(x); }
double log1p(double x) { return log1p_of(x); }

float logf(float x) { return (float)log_of(x); }
float log2f(float x) { return (float)log2_of(x); }
float log10f(float x) { return (float)log10_of(x); }
float log1pf(float x) { return (float)log1p_of(x); }
