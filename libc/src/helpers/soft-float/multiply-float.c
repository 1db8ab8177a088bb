#define WIDTH 32
#include "multiply.h"

float __soft_multiply_f32(float a, float b) { return from_bits(multiply(bits_of(a), bits_of(b))); }
