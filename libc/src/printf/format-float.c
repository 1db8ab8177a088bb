/* %f, %e, %g and %a. The digits are worked out exactly, and then rounded once, ties to even. */
#include "../float/parts.h"
#include "format.h"

enum {
  LIMB = 1000000000,
  LIMB_DIGITS = 9,
  /* The longest expansion is that of a significand of ones at the lowest exponent. */
  MAX_LIMBS = __LDBL_MANT_DIG__ == 64 ? 1282 : 88
};

/* The value is 0.digits * radix^point. No zero leads or trails, so zero has no digits. */
struct numeral {
  long count, point;
  char digits[MAX_LIMBS * LIMB_DIGITS];
};

static int multiply_limbs(unsigned *limbs, int count, unsigned factor, unsigned long long carry) {
  int i = 0;
  for (; i < count || carry; i++) {
    if (i < count) carry += (unsigned long long)limbs[i] * factor;
    limbs[i] = (unsigned)(carry % LIMB);
    carry /= LIMB;
  }
  return i;
}

static void drop_trailing_zeros(struct numeral *numeral) {
  while (numeral->count > 0 && numeral->digits[numeral->count - 1] == '0') numeral->count--;
}

/* m * 2^-n is m * 5^n, with the point moved n places. */
static void expand_long(struct numeral *numeral, unsigned long long significand, int exponent) {
  unsigned limbs[MAX_LIMBS];
  int count = multiply_limbs(limbs, 0, 0, significand);
  for (int rest = exponent < 0 ? -exponent : exponent; rest > 0;) {
    unsigned factor = 1;
    for (; rest > 0 && factor < 1U << 29; rest--) factor *= exponent < 0 ? 5 : 2;
    count = multiply_limbs(limbs, count, factor, 0);
  }
  long length = (count - 1L) * LIMB_DIGITS;
  for (unsigned top = limbs[count - 1]; top; top /= 10) length++;
  for (long end = length, i = 0; end > 0; i++) {
    unsigned limb = limbs[i];
    for (int place = 0; place < LIMB_DIGITS && end > 0; place++, limb /= 10) {
      numeral->digits[--end] = (char)('0' + limb % 10);
    }
  }
  numeral->count = length;
  numeral->point = exponent < 0 ? length + exponent : length;
}

/* The common case, a fraction that fits in a word. A last 1 stands for all the digits that rounding will drop. */
static void expand_short(struct numeral *numeral, unsigned long long significand, int fraction_bits, long precision) {
  unsigned long long mask = (1ULL << fraction_bits) - 1;
  unsigned long long whole = significand >> fraction_bits, rest = significand & mask;
  long count = 0;
  for (unsigned long long left = whole; left; left /= 10) count++;
  long point = count;
  for (long place = count; whole; whole /= 10) numeral->digits[--place] = (char)('0' + whole % 10);
  for (; rest && (count - 1 <= precision || count - point <= precision); rest &= mask) {
    rest *= 10;
    if (count == 0 && rest <= mask) point--;
    else numeral->digits[count++] = (char)('0' + (rest >> fraction_bits));
  }
  if (rest) numeral->digits[count++] = '1';
  numeral->count = count;
  numeral->point = count == 0 ? 1 : point;
}

static void expand_decimal(struct numeral *numeral, const struct float_parts *value, long precision) {
  int zeros = value->significand ? __builtin_ctzll(value->significand) : 0;
  int exponent = value->significand ? value->exponent + zeros : 0;
  if (exponent <= 0 && exponent >= -60) expand_short(numeral, value->significand >> zeros, -exponent, precision);
  else expand_long(numeral, value->significand >> zeros, exponent);
  drop_trailing_zeros(numeral);
}

static void round_decimal(struct numeral *numeral, long long wanted) {
  if (wanted >= numeral->count) return;
  long kept = wanted < 0 ? 0 : (long)wanted;
  char *digits = numeral->digits;
  int is_odd = kept > 0 && digits[kept - 1] & 1;
  int up = wanted >= 0 && (digits[kept] > '5' || (digits[kept] == '5' && (kept + 1 < numeral->count || is_odd)));
  if (up) {
    while (kept > 0 && digits[kept - 1] == '9') kept--;
    if (kept == 0) {
      digits[kept++] = '0';
      numeral->point++;
    }
    digits[kept - 1]++;
  }
  numeral->count = kept;
  drop_trailing_zeros(numeral);
}

/* Emits `length` places from the place `first`, where those outside the digits are zeros. */
static void emit_places(struct sink *sink, const struct numeral *numeral, long first, long length) {
  long leading = first >= 0 ? 0 : -first < length ? -first : length;
  long start = first < 0 ? 0 : first, present = numeral->count > start ? numeral->count - start : 0;
  if (present > length - leading) present = length - leading;
  __emit_repeated(sink, '0', leading);
  __emit(sink, numeral->digits + start, present);
  __emit_repeated(sink, '0', length - leading - present);
}

struct layout {
  char prefix[4];
  /* The places before the point, which may be none or fewer, and after it. */
  long whole, fraction;
  /* 0 where no exponent is shown. */
  char exponent_letter;
  int exponent;
};

static void emit_number(struct sink *sink, const struct conversion *conversion, const struct numeral *numeral,
                        const struct layout *layout) {
  char suffix[8], *end = suffix + sizeof suffix, *first = end;
  if (layout->exponent_letter) {
    int least = (layout->exponent_letter | ' ') == 'e' ? 2 : 1;
    int rest = layout->exponent < 0 ? -layout->exponent : layout->exponent;
    for (; rest > 0 || end - first < least; rest /= 10) *--first = (char)('0' + rest % 10);
    *--first = layout->exponent < 0 ? '-' : '+';
    *--first = layout->exponent_letter;
  }
  long whole = layout->whole > 0 ? layout->whole : 1;
  int has_point = layout->fraction > 0 || conversion->flags & ALTERNATE;
  long padding = __begin_field(sink, conversion, layout->prefix, whole + has_point + layout->fraction + (end - first));
  emit_places(sink, numeral, layout->whole - whole, whole);
  __emit(sink, ".", has_point);
  emit_places(sink, numeral, layout->whole, layout->fraction);
  __emit(sink, first, end - first);
  __emit_repeated(sink, ' ', padding);
}

static void lay_out_decimal(const struct conversion *conversion, struct numeral *numeral, struct layout *layout) {
  char style = conversion->letter | ' ';
  long precision = conversion->precision;
  if (style == 'g' && precision == 0) precision = 1;
  round_decimal(numeral, (long long)precision + (style == 'f' ? numeral->point : style == 'e'));
  int scientific = style == 'e' || (style == 'g' && (numeral->point < -3 || numeral->point > precision));
  layout->whole = scientific ? 1 : numeral->point;
  if (style == 'g') precision = (conversion->flags & ALTERNATE ? precision : numeral->count) - layout->whole;
  layout->fraction = precision > 0 ? precision : 0;
  layout->exponent_letter = !scientific ? 0 : conversion->letter & ' ' ? 'e' : 'E';
  layout->exponent = (int)numeral->point - 1;
}

/* The first digit has the bits that whole digits leave over: one of a double, four of an 80-bit number. */
static void lay_out_hexadecimal(const struct conversion *conversion, const struct float_parts *value, int bits,
                                struct numeral *numeral, struct layout *layout) {
  int places = (bits - 1) / 4;
  unsigned long long significand = value->significand;
  layout->exponent = significand ? value->exponent + 4 * places : 0;
  if (conversion->precision >= 0 && conversion->precision < places) {
    int dropped = 4 * (places - conversion->precision);
    unsigned long long rest = significand << (64 - dropped);
    significand >>= dropped;
    significand += rest > 1ULL << 63 || (rest == 1ULL << 63 && significand & 1);
    places = conversion->precision;
    if (significand >> 4 * places > 15) {
      significand >>= 4;
      layout->exponent += 4;
    }
  }
  const char *symbols = conversion->letter == 'a' ? "0123456789abcdef" : "0123456789ABCDEF";
  for (int place = places; place >= 0; place--, significand >>= 4) numeral->digits[place] = symbols[significand & 15];
  numeral->count = places + 1;
  drop_trailing_zeros(numeral);
  layout->whole = 1;
  layout->fraction = conversion->precision >= 0 ? conversion->precision : numeral->count > 0 ? numeral->count - 1 : 0;
  layout->exponent_letter = conversion->letter + ('p' - 'a');
}

void __format_float(struct sink *sink, struct conversion *conversion, const struct float_parts *value, int bits) {
  struct numeral numeral;
  struct layout layout = {.prefix = ""};
  char *prefix = layout.prefix;
  if (value->negative) *prefix++ = '-';
  else if (conversion->flags & (PLUS | SPACE)) *prefix++ = conversion->flags & PLUS ? '+' : ' ';

  if (value->kind != FINITE) {
    const char *names = conversion->letter & ' ' ? "infnan" : "INFNAN";
    conversion->flags &= ~ZEROS;
    long padding = __begin_field(sink, conversion, layout.prefix, 3);
    __emit(sink, value->kind == INFINITE ? names : names + 3, 3);
    __emit_repeated(sink, ' ', padding);
    return;
  }
  if ((conversion->letter | ' ') == 'a') {
    *prefix++ = '0';
    *prefix = conversion->letter + ('x' - 'a');
    lay_out_hexadecimal(conversion, value, bits, &numeral, &layout);
  } else {
    if (conversion->precision < 0) conversion->precision = 6;
    expand_decimal(&numeral, value, conversion->precision);
    lay_out_decimal(conversion, &numeral, &layout);
  }
  emit_number(sink, conversion, &numeral, &layout);
}
