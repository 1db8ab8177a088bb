#define WIDTH 64
#include "multiply.h"

double __soft_multiply_f64(double a, double b) { return from_bits(multiply(bits_of(a), bits_of(b))); }
