#define WIDTH 32
#include "divide.h"

float __soft_divide_f32(float a, float b) { return from_bits(divide(bits_of(a), bits_of(b))); }
