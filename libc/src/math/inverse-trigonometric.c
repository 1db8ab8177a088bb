#include "generic/inverse-trigonometric.h"

double asin(double x) { return asin_of(x); }
double acos(double x) { return acos_of(x); }
double atan(double x) { return atan_of(x); }
double atan2(double y, double x) { return atan2_of(y, x); }

float asinf(float x) { return (float)asin_of(x); }
float acosf(float x) { return (float)acos_of(x); }
float atanf(float x) { return (float)atan_of(x); }
float atan2f(float y, float x) { return (float)atan2_of(y, x); }
