#define WIDTH 64
#include "format.h"

float __soft_convert_f32(double);
double __soft_convert_f64(float);

/* The floor of the root of a number of 28 bits. */
static uint32_t short_root(uint32_t square) {
  uint32_t root = 0;
  for (uint32_t bit = 1 << 13; bit; bit >>= 1) {
    if ((root | bit) * (root | bit) <= square) root |= bit;
  }
  return root;
}

/* A step of Newton's method overshoots. The true remainder is small, so `square` may have lost its upper bits. */
static inline word floor_from_above(word root, word square) {
  while ((signed_word)(square - root * root) < 0) root--;
  return root;
}

double __soft_sqrt_f64(double value) {
  word bits = bits_of(value);
  if (is_nan(bits)) return from_bits(bits | QUIET);
  if (magnitude(bits) == 0 || bits == INFINITE) return value;
  if (bits & SIGN) return from_bits(INVALID);

  struct finite x = unpack(bits);
  int doubled = x.exponent + BIAS;
  word square = doubled & 1 ? x.significand << 1 : x.significand;

  /* Each step doubles the root's length: 14 bits, 27, 55. */
  uint32_t first = short_root(square >> 26);
  uint32_t excess = (uint32_t)(square >> 13) - (first * first << 13);
  word second = floor_from_above((first << 13) + excess / (2 * first), square);
  word third = floor_from_above((second << 28) + ((square - second * second) << 27) / second, square << 56);
  return from_bits(pack(0, doubled >> 1, third << 8 | (third * third != square << 56)));
}

/* A double has more than twice a float's precision, so rounding the root twice does no harm. */
float __soft_sqrt_f32(float value) { return __soft_convert_f32(__soft_sqrt_f64(__soft_convert_f64(value))); }
