#define WIDTH 64
#include "add.h"
#include "multiply.h"

float __soft_convert_f32(double);
double __soft_convert_f64(float);

/* (high × 2^64 + low) / 2^126 × 2^(exponent - BIAS) */
struct term {
  word sign, high, low;
  int exponent;
};

static struct term exact_product(word a, word b) {
  struct finite x = unpack(a), y = unpack(b);
  word p = x.significand << 10, q = y.significand << 10;
  word first = (p >> 32) * (uint32_t)q + ((word)(uint32_t)p * (uint32_t)q >> 32);
  word second = (q >> 32) * (uint32_t)p + (uint32_t)first;
  word high = (p >> 32) * (q >> 32) + (first >> 32) + (second >> 32);
  return (struct term){(a ^ b) & SIGN, high, p * q, x.exponent + y.exponent - BIAS + 2};
}

/* Shifts right, with a sticky lowest bit. */
static void raise_exponent(struct term *term, int exponent) {
  while (term->exponent < exponent) {
    int count = exponent - term->exponent < 63 ? exponent - term->exponent : 63;
    term->low = shift_sticky(term->low, count) | term->high << (64 - count);
    term->high >>= count;
    term->exponent += count;
  }
}

/* Both terms are below 2^126. The sum's leading bit is at 2^126, unless it is zero. */
static struct term add_terms(struct term x, struct term y) {
  raise_exponent(&x, y.exponent);
  raise_exponent(&y, x.exponent);
  if (x.high < y.high || (x.high == y.high && x.low < y.low)) {
    struct term larger = y;
    y = x;
    x = larger;
  }
  if (x.sign == y.sign) {
    x.low += y.low;
    x.high += y.high + (x.low < y.low);
  } else {
    x.high -= y.high + (x.low < y.low);
    x.low -= y.low;
  }
  for (; (x.high | x.low) && !(x.high & LEADING); x.exponent--) {
    x.high = x.high << 1 | x.low >> 63;
    x.low <<= 1;
  }
  return x;
}

/* Rounding to odd keeps a result fit to be rounded again, to fewer bits. */
static word fused(word a, word b, word c, int rounds_to_odd) {
  int is_special = exponent_of(a) == TOP_EXPONENT || exponent_of(b) == TOP_EXPONENT;
  if (is_special || magnitude(a) == 0 || magnitude(b) == 0) return add(multiply(a, b), c);
  if (exponent_of(c) == TOP_EXPONENT) return is_nan(c) ? c | QUIET : c;
  if (magnitude(c) == 0) return multiply(a, b);

  struct finite z = unpack(c);
  struct term sum = add_terms(exact_product(a, b), (struct term){c & SIGN, z.significand << 9, 0, z.exponent + 1});
  if (sum.high == 0) return 0;
  word significand = sum.high | (sum.low != 0);
  if (rounds_to_odd) significand = shift_sticky(significand, EXTRA_BITS) << EXTRA_BITS;
  return pack(sum.sign, sum.exponent, significand);
}

double __soft_fma_f64(double a, double b, double c) { return from_bits(fused(bits_of(a), bits_of(b), bits_of(c), 0)); }

float __soft_fma_f32(float a, float b, float c) {
  word x = bits_of(__soft_convert_f64(a)), y = bits_of(__soft_convert_f64(b)), z = bits_of(__soft_convert_f64(c));
  return __soft_convert_f32(from_bits(fused(x, y, z, 1)));
}
