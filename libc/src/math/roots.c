#include "generic/roots.h"

double cbrt(double x) { return cbrt_of(x); }
double hypot(double x, double y) { return hypot_of(x, y); }

float cbrtf(float x) { return (float)cbrt_of(x); }
float hypotf(float x, float y) { return narrow(hypot_of(x, y)); }
