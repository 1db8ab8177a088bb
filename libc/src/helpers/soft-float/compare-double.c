#define WIDTH 64
#include "compare.h"

int __soft_equal_f64(double a, double b) { return equal(bits_of(a), bits_of(b)); }
int __soft_less_f64(double a, double b) { return less(bits_of(a), bits_of(b)); }
int __soft_less_or_equal_f64(double a, double b) { return less_or_equal(bits_of(a), bits_of(b)); }
int __soft_unordered_f64(double a, double b) { return unordered(bits_of(a), bits_of(b)); }
