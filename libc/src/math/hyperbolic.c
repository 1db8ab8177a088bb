#include "generic/hyperbolic.h"

double sinh(double x) { return sinh_of(x); }
double cosh(double x) { return cosh_of(x); }
double tanh(double x) { return tanh_of(x); }
double asinh(double x) { return asinh_of(x); }
double acosh(double x) { return acosh_of(x); }
double atanh(double x) { return atanh_of(x); }

float sinhf(float x) { return narrow(sinh_of(x)); }
float coshf(float x) { return narrow(cosh_of(x)); }
float tanhf(float x) { return (float)tanh_of(x); }
float asinhf(float x) { return (float)asinh_of(x); }
float acoshf(float x) { return (float)acosh_of(x); }
float atanhf(float x) { return (float)atanh_of(x); }
