#include "generic/gamma.h"

double lgamma(double x) { return lgamma_of(x); }
double tgamma(double x) { return tgamma_of(x); }

float lgammaf(float x) { return narrow(lgamma_of(x)); }
float tgammaf(float x) { return narrow(tgamma_of(x)); }
