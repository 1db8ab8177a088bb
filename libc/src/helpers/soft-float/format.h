/*
 * IEEE arithmetic in integers, rounded to nearest, for machines without floating point. A file defines WIDTH as 32
 * or 64, and includes this. Nothing in this folder may use a floating-point operator: it would call itself.
 */
#pragma once
#include <stdint.h>

#if WIDTH == 32
typedef float real;
typedef uint32_t word;
typedef int32_t signed_word;
#define FRACTION_BITS 23
#define leading_zeros __builtin_clz
#else
typedef double real;
typedef uint64_t word;
typedef int64_t signed_word;
#define FRACTION_BITS 52
#define leading_zeros __builtin_clzll
#endif

#define HELPER static inline __attribute__((always_inline))

#define SIGN ((word)1 << (WIDTH - 1))
#define HIDDEN ((word)1 << FRACTION_BITS)
#define FRACTION (HIDDEN - 1)
#define INFINITE (SIGN - HIDDEN)
#define QUIET (HIDDEN >> 1)
#define INVALID (SIGN | INFINITE | QUIET)
#define TOP_EXPONENT ((int)(INFINITE >> FRACTION_BITS))
#define BIAS (TOP_EXPONENT / 2)

/* A working significand has its leading bit next below the word's top, and these bits below its last place. */
#define LEADING (SIGN >> 1)
#define EXTRA_BITS (WIDTH - 2 - FRACTION_BITS)

union encoding {
  real value;
  word bits;
};

HELPER word bits_of(real value) { return (union encoding){.value = value}.bits; }
HELPER real from_bits(word bits) { return (union encoding){.bits = bits}.value; }

HELPER word magnitude(word bits) { return bits & ~SIGN; }
HELPER int is_nan(word bits) { return magnitude(bits) > INFINITE; }
HELPER int exponent_of(word bits) { return magnitude(bits) >> FRACTION_BITS; }
HELPER int is_normal(int exponent) { return exponent > 0 && exponent < TOP_EXPONENT; }
HELPER word either_nan(word a, word b) { return (is_nan(a) ? a : b) | QUIET; }

/* The lowest bit of the result is sticky: it is set if any bit was lost. */
HELPER word shift_sticky(word value, int count) {
  /* The usual counts lose bits of the low word only, which is quicker where registers have 32 bits. */
  if (__builtin_expect(count < 32, 1)) return value >> (count & 31) | (((uint32_t)value & ((1u << count) - 1)) != 0);
  if (count >= WIDTH) return value != 0;
  word kept = value >> count;
  return kept | (kept << count != value);
}

/* A finite number other than zero: significand × 2^(exponent - BIAS - FRACTION_BITS), with the bit HIDDEN set. */
struct finite {
  int exponent;
  word significand;
};

HELPER struct finite unpack(word bits) {
  int exponent = exponent_of(bits);
  if (__builtin_expect(exponent != 0, 1)) return (struct finite){exponent, (bits & FRACTION) | HIDDEN};
  int shift = leading_zeros(bits & FRACTION) - (EXTRA_BITS + 1);
  return (struct finite){1 - shift, (bits & FRACTION) << shift};
}

/* Rounds significand / LEADING × 2^(exponent - BIAS). A carry out of the fraction raises the exponent. */
HELPER word pack(word sign, int exponent, word significand) {
  if (__builtin_expect(!is_normal(exponent), 0)) {
    if (exponent > 0) return sign | INFINITE;
    significand = shift_sticky(significand, 1 - exponent);
    exponent = 1;
  }
  uint32_t half = 1 << (EXTRA_BITS - 1), low = significand;
  uint32_t goes_up = ((low & (2 * half - 1)) + half - 1 + (low >> EXTRA_BITS & 1)) >> EXTRA_BITS;
  return (sign | (word)(exponent - 1) << FRACTION_BITS) + ((significand >> EXTRA_BITS) + goes_up);
}

/* For a significand whose leading bit is at LEADING or one place below it. */
HELPER word pack_nearly_normal(word sign, int exponent, word significand) {
  if (!(significand & LEADING)) {
    significand <<= 1;
    exponent--;
  }
  return pack(sign, exponent, significand);
}
