#include "generic/rounding.h"

double floor(double x) { return floor_of(x); }
double ceil(double x) { return ceil_of(x); }
double trunc(double x) { return trunc_of(x); }
double round(double x) { return round_of(x); }
double rint(double x) { return rint_of(x); }
double nearbyint(double x) { return rint_of(x); }
long lrint(double x) { return (long)rint_of(x); }
long long llrint(double x) { return (long long)rint_of(x); }
long lround(double x) { return (long)round_of(x); }
long long llround(double x) { return (long long)round_of(x); }

double modf(double x, double *whole) {
  *whole = trunc_of(x);
  return fraction_of(x);
}

float floorf(float x) { return (float)floor_of(x); }
float ceilf(float x) { return (float)ceil_of(x); }
float truncf(float x) { return (float)trunc_of(x); }
float roundf(float x) { return (float)round_of(x); }
float rintf(float x) { return (float)rint_of(x); }
float nearbyintf(float x) { return (float)rint_of(x); }
long lrintf(float x) { return (long)rint_of(x); }
long long llrintf(float x) { return (long long)rint_of(x); }
long lroundf(float x) { return (long)round_of(x); }
long long llroundf(float x) { return (long long)round_of(x); }

float modff(float x, float *whole) {
  *whole = (float)trunc_of(x);
  return (float)fraction_of(x);
}
