#include "generic/remainder.h"

double fmod(double x, double y) { return fmod_of(x, y); }
double remainder(double x, double y) { return remainder_of(x, y); }
double remquo(double x, double y, int *quotient) { return remquo_of(x, y, quotient); }

float fmodf(float x, float y) { return (float)fmod_of(x, y); }
float remainderf(float x, float y) { return (float)remainder_of(x, y); }
float remquof(float x, float y, int *quotient) { return (float)remquo_of(x, y, quotient); }
