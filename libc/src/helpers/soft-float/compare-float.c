#define WIDTH 32
#include "compare.h"

int __soft_equal_f32(float a, float b) { return equal(bits_of(a), bits_of(b)); }
int __soft_less_f32(float a, float b) { return less(bits_of(a), bits_of(b)); }
int __soft_less_or_equal_f32(float a, float b) { return less_or_equal(bits_of(a), bits_of(b)); }
int __soft_unordered_f32(float a, float b) { return unordered(bits_of(a), bits_of(b)); }
