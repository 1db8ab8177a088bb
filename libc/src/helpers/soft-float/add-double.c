#define WIDTH 64
#include "add.h"

double __soft_add_f64(double a, double b) { return from_bits(add(bits_of(a), bits_of(b))); }
