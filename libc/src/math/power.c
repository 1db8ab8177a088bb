#include "generic/power.h"

double pow(double x, double y) { return pow_of(x, y); }

float powf(float x, float y) { return narrow(pow_of(x, y)); }
