#define WIDTH 64
#include "integers.h"

double __soft_from_signed_f64(long long value) { return from_bits(from_signed(value)); }
double __soft_from_unsigned_f64(unsigned long long value) { return from_bits(from_scaled(0, value, 0)); }
unsigned long long __soft_truncate_f64(double value) { return truncated(bits_of(value)); }
