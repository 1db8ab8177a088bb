#define LONG_FORM
#include "generic/trigonometric.h"

long double sinl(long double x) { return sin_of(x); }
long double cosl(long double x) { return cos_of(x); }
long double tanl(long double x) { return tan_of(x); }

void sincosl(long double x, long double *sine, long double *cosine) {
  *sine = sin_of(x);
  *cosine = cos_of(x);
}
