#define WIDTH 32
#include "add.h"

float __soft_add_f32(float a, float b) { return from_bits(add(bits_of(a), bits_of(b))); }
