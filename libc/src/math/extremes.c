#include "generic/extremes.h"

double fmax(double x, double y) { return fmax_of(x, y); }
double fmin(double x, double y) { return fmin_of(x, y); }
double fdim(double x, double y) { return fdim_of(x, y); }

float fmaxf(float x, float y) { return (float)fmax_of(x, y); }
float fminf(float x, float y) { return (float)fmin_of(x, y); }
float fdimf(float x, float y) { return (float)fdim_of(x, y); }
