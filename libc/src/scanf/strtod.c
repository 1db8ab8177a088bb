/* Reads a floating-point number exactly, as a long integer times a power of two, and rounds it once. */
#include <errno.h>
#include <float.h>
#include <stdlib.h>

#include "../float/parts.h"
#include "reader.h"

enum {
  /* No point halfway between two neighbours has more digits, so of later ones it matters only whether any is set. */
  MAX_DOUBLE_DIGITS = 770,
  MAX_DIGITS = LDBL_MANT_DIG == 64 ? 11520 : MAX_DOUBLE_DIGITS,
  /* Every format overflows or underflows beyond this power of ten. */
  MAX_MAGNITUDE = LDBL_MAX_10_EXP + 40,
  MAX_LIMBS = (MAX_DIGITS + MAX_MAGNITUDE) * 4 / 32 + 8,
  /* Keeps sums of exponents in range. */
  MAX_WRITTEN_EXPONENT = 100000000
};

/* limbs * 2^exponent, or a little more where `inexact`. */
struct number {
  int count, inexact, max_digits;
  long exponent;
  unsigned limbs[MAX_LIMBS];
};

static void multiply_add(struct number *number, unsigned factor, unsigned addend) {
  unsigned long long carry = addend;
  for (int i = 0; i < number->count; i++, carry >>= 32) {
    carry += (unsigned long long)number->limbs[i] * factor;
    number->limbs[i] = (unsigned)carry;
  }
  if (carry) number->limbs[number->count++] = (unsigned)carry;
}

static void divide(struct number *number, unsigned divisor) {
  unsigned long long rest = 0;
  for (int i = number->count - 1; i >= 0; i--) {
    rest = rest << 32 | number->limbs[i];
    number->limbs[i] = (unsigned)(rest / divisor);
    rest -= (unsigned long long)number->limbs[i] * divisor;
  }
  number->inexact |= rest != 0;
  if (number->limbs[number->count - 1] == 0) number->count--;
}

static void append_zero_limbs(struct number *number, int zeros) {
  for (int i = number->count + zeros - 1; i >= 0; i--) number->limbs[i] = i < zeros ? 0 : number->limbs[i - zeros];
  number->count += zeros;
  number->exponent -= 32L * zeros;
}

static void scale_by_power_of_ten(struct number *number, long power) {
  number->exponent += power;
  /* 5^n has under 7n/3 bits, and the quotient must keep more bits than any format. */
  long needed = -power * 7 / 3 / 32 + 5;
  if (power < 0 && needed > number->count) append_zero_limbs(number, (int)needed - number->count);
  for (long rest = power < 0 ? -power : power; rest > 0;) {
    unsigned factor = 1;
    for (; rest > 0 && factor < 1U << 29; rest--) factor *= 5;
    if (power < 0) divide(number, factor);
    else multiply_add(number, factor, 0);
  }
}

static int bit_at(const struct number *number, long place) {
  return place >= 0 && place < 32L * number->count && number->limbs[place / 32] >> place % 32 & 1;
}

static int has_bits_below(const struct number *number, long place) {
  for (int i = 0; i < number->count && place > 0; i++, place -= 32) {
    if (place < 32 ? number->limbs[i] << (32 - place) : number->limbs[i]) return 1;
  }
  return number->inexact;
}

static long double out_of_range(long double result) {
  errno = ERANGE;
  return result;
}

static long double round_number(const struct number *number, int precision) {
  int max_exponent = precision == FLT_MANT_DIG ? FLT_MAX_EXP : precision == DBL_MANT_DIG ? DBL_MAX_EXP : LDBL_MAX_EXP;
  int lowest = 3 - max_exponent - precision;
  long length = 32L * number->count - __builtin_clz(number->limbs[number->count - 1]);
  long exponent = number->exponent + length - precision;
  if (exponent < lowest) exponent = lowest;

  long last = exponent - number->exponent;
  unsigned long long significand = 0;
  for (long place = length - 1; place >= last; place--) significand = significand << 1 | bit_at(number, place);
  int half = bit_at(number, last - 1), beyond = has_bits_below(number, last - 1);
  if (half && (beyond || significand & 1) && significand++ == ~0ULL >> (64 - precision)) {
    significand = 1ULL << (precision - 1);
    exponent++;
  }
  if (exponent + precision > max_exponent) return out_of_range(__builtin_infl());
  /* In two exact steps, because 2^exponent itself may be subnormal. */
  int first = (int)exponent / 2;
  long double value = significand * long_power_of_two(first) * long_power_of_two((int)exponent - first);
  return significand >> (precision - 1) == 0 && (half || beyond) ? out_of_range(value) : value;
}

/* Gives the number of digits kept, and sets the power of the base that they are to be multiplied by. */
static int read_digits(struct reader *reader, struct number *number, int base, int seen_digit, long *power) {
  int kept = 0, after_point = 0;
  for (*power = 0;;) {
    int digit = __reader_take_digit(reader, base);
    if (digit >= 0) {
      seen_digit = 1;
      *power += (kept == number->max_digits) - after_point;
      if (kept == number->max_digits) {
        number->inexact |= digit != 0;
      } else {
        multiply_add(number, base, digit);
        kept += number->count > 0;
      }
    } else if (!after_point && __reader_take(reader, '.')) {
      after_point = 1;
    } else {
      return seen_digit ? kept : -1;
    }
    if (seen_digit) reader->accepted = reader->position;
  }
}

static long read_exponent(struct reader *reader, int letter) {
  if (!__reader_take(reader, letter)) return 0;
  int negative = __reader_take_sign(reader);
  long value = 0;
  for (int digit; (digit = __reader_take_digit(reader, 10)) >= 0; reader->accepted = reader->position) {
    if (value < MAX_WRITTEN_EXPONENT) value = 10 * value + digit;
  }
  return negative ? -value : value;
}

static long double read_finite(struct reader *reader, int precision) {
  struct number number;
  number.count = number.inexact = 0;
  number.exponent = 0;
  number.max_digits = precision > DBL_MANT_DIG ? MAX_DIGITS : MAX_DOUBLE_DIGITS;
  int leading_zero = __reader_take(reader, '0');
  if (leading_zero) reader->accepted = reader->position;
  int is_hexadecimal = leading_zero && __reader_take(reader, 'x');
  long power;
  int digits = read_digits(reader, &number, is_hexadecimal ? 16 : 10, leading_zero && !is_hexadecimal, &power);
  if (digits < 0) return 0;
  long written = read_exponent(reader, is_hexadecimal ? 'p' : 'e');
  if (digits == 0) return 0;
  if (is_hexadecimal) number.exponent = 4 * power + written;
  else if (digits + power + written > MAX_MAGNITUDE) return out_of_range(__builtin_infl());
  else if (digits + power + written < -MAX_MAGNITUDE) return out_of_range(0);
  else scale_by_power_of_ten(&number, power + written);
  return round_number(&number, precision);
}

static int take_word(struct reader *reader, const char *word) {
  while (*word && __reader_take(reader, *word)) word++;
  if (!*word) reader->accepted = reader->position;
  return !*word;
}

static long double read_magnitude(struct reader *reader, int precision) {
  int letter = __reader_peek(reader) | ('a' - 'A');
  if (letter != 'i' && letter != 'n') return read_finite(reader, precision);
  if (!take_word(reader, letter == 'i' ? "inf" : "nan")) return 0;
  if (letter == 'i') {
    take_word(reader, "inity");
    return __builtin_infl();
  }
  if (__reader_take(reader, '(')) {
    while (__reader_take_digit(reader, 36) >= 0 || __reader_take(reader, '_')) continue;
    take_word(reader, ")");
  }
  return __builtin_nanl("");
}

long double __read_float(struct reader *reader, int precision) {
  int negative = __reader_take_sign(reader);
  long double magnitude = read_magnitude(reader, precision);
  return negative && reader->accepted ? -magnitude : magnitude;
}

static long double convert(const char *text, char **end, int precision) {
  struct reader reader = string_reader(text);
  __reader_skip_space(&reader);
  long double value = __read_float(&reader, precision);
  if (end) *end = (char *)text + reader.accepted;
  return value;
}

float strtof(const char *text, char **end) { return (float)convert(text, end, FLT_MANT_DIG); }
double strtod(const char *text, char **end) { return (double)convert(text, end, DBL_MANT_DIG); }
long double strtold(const char *text, char **end) { return convert(text, end, LDBL_MANT_DIG); }
double atof(const char *text) { return (double)convert(text, NULL, DBL_MANT_DIG); }
