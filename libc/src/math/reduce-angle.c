/* Payne and Hanek's reduction: only a window of the bits of 2/pi affects the product modulo 4. */
#include "kernels.h"
#include "tables/two-over-pi.h"

enum { WINDOW = 8 };

static unsigned word_at(int index) { return index < 0 ? 0 : TWO_OVER_PI[index]; }

/* The 32 bits from that place after the point. */
static unsigned bits_at(int place) {
  unsigned long long both = (unsigned long long)word_at(place >> 5) << 32 | word_at((place >> 5) + 1);
  return (unsigned)(both >> (32 - (place & 31)));
}

pair __reduce_angle(const struct float_parts *angle, int *quadrants) {
  /* Most significant first, with two bits before the point. */
  unsigned product[WINDOW] = {0};
  for (int half = 0; half < 2; half++) {
    unsigned long long carry = 0, factor = (unsigned)(angle->significand >> 32 * half);
    for (int i = WINDOW - 1 - half; i >= 0; i--, carry >>= 32) {
      carry += factor * bits_at(angle->exponent - 2 + 32 * (i + half)) + product[i];
      product[i] = (unsigned)carry;
    }
  }
  unsigned nearest = (product[0] + (1U << 29)) >> 30;
  double weight = 0x1p-30;
  pair rest = EXACTLY((int)(product[0] - (nearest << 30)) * weight);
  for (int i = 1; i < WINDOW - 2; i++) rest = plus_double(rest, product[i] * (weight *= 0x1p-32));
  *quadrants = (int)nearest;
  return times(rest, HALF_PI);
}
