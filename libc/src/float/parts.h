/* Floating-point numbers as integers, for the code that treats all three formats alike. */
#ifndef LIBC_PARTS_H
#define LIBC_PARTS_H

enum float_kind { FINITE, INFINITE, NOT_A_NUMBER };

/* A finite value is significand * 2^exponent. A subnormal one has its format's lowest exponent. */
struct float_parts {
  unsigned long long significand;
  int exponent;
  int negative;
  enum float_kind kind;
};

union double_bits {
  double value;
  unsigned long long bits;
};

union extended_bits {
  long double value;
  struct {
    unsigned long long significand;
    unsigned short sign_and_exponent;
  } fields;
};

static inline void split_double(double value, struct float_parts *parts) {
  unsigned long long bits = (union double_bits){value}.bits, fraction = bits & ((1ULL << 52) - 1);
  int biased = (int)(bits >> 52) & 0x7ff;
  parts->significand = biased ? fraction | 1ULL << 52 : fraction;
  parts->exponent = (biased ? biased : 1) - 1023 - 52;
  parts->negative = (int)(bits >> 63);
  parts->kind = biased != 0x7ff ? FINITE : fraction ? NOT_A_NUMBER : INFINITE;
}

static inline void split_long_double(long double value, struct float_parts *parts) {
#if __LDBL_MANT_DIG__ == 64
  union extended_bits bits = {value};
  int biased = bits.fields.sign_and_exponent & 0x7fff;
  parts->significand = bits.fields.significand;
  parts->exponent = (biased ? biased : 1) - 16383 - 63;
  parts->negative = bits.fields.sign_and_exponent >> 15;
  parts->kind = biased != 0x7fff ? FINITE : parts->significand << 1 ? NOT_A_NUMBER : INFINITE;
#else
  split_double((double)value, parts);
#endif
}

/* For the exponents of normal numbers. */
static inline double power_of_two(int exponent) {
  return (union double_bits){.bits = (unsigned long long)(exponent + 1023) << 52}.value;
}

static inline long double long_power_of_two(int exponent) {
#if __LDBL_MANT_DIG__ == 64
  return (union extended_bits){.fields = {1ULL << 63, (unsigned short)(exponent + 16383)}}.value;
#else
  return power_of_two(exponent);
#endif
}

#endif
