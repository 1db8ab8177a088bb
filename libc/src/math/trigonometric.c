#include "generic/trigonometric.h"

double sin(double x) { return sin_of(x); }
double cos(double x) { return cos_of(x); }
double tan(double x) { return tan_of(x); }

void sincos(double x, double *sine, double *cosine) {
  *sine = sin_of(x);
  *cosine = cos_of(x);
}

float sinf(float x) { return (float)sin_of(x); }
float cosf(float x) { return (float)cos_of(x); }
float tanf(float x) { return (float)tan_of(x); }

void sincosf(float x, float *sine, float *cosine) {
  *sine = (float)sin_of(x);
  *cosine = (float)cos_of(x);
}
