#define WIDTH 32
#include "integers.h"

float __soft_from_signed_f32(long long value) { return from_bits(from_signed(value)); }
float __soft_from_unsigned_f32(unsigned long long value) { return from_bits(from_scaled(0, value, 0)); }
unsigned long long __soft_truncate_f32(float value) { return truncated(bits_of(value)); }
