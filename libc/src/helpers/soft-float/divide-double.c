#define WIDTH 64
#include "divide.h"

double __soft_divide_f64(double a, double b) { return from_bits(divide(bits_of(a), bits_of(b))); }
