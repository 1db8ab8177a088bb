/* Reads a format, and converts everything but floating-point numbers. */
#include "format.h"

#include <errno.h>

#include "../float/parts.h"

enum length { CHAR, SHORT, INT, LONG, LONG_LONG };

void __emit(struct sink *sink, const char *bytes, size_t count) {
  if (count > 0 && sink->put(sink->target, bytes, count) != count) sink->failed = 1;
  sink->count += count;
}

void __emit_repeated(struct sink *sink, char byte, long count) {
  const char *run = byte == '0' ? "0000000000000000" : "                ";
  for (; count > 0; count -= 16) __emit(sink, run, count < 16 ? count : 16);
}

long __begin_field(struct sink *sink, const struct conversion *conversion, const char *prefix, long length) {
  long prefix_length = 0;
  while (prefix[prefix_length]) prefix_length++;
  long padding = conversion->width - prefix_length - length;
  int side = conversion->flags & (LEFT | ZEROS);
  if (side == 0) __emit_repeated(sink, ' ', padding);
  __emit(sink, prefix, prefix_length);
  if (side == ZEROS) __emit_repeated(sink, '0', padding);
  return side & LEFT ? padding : 0;
}

static void format_bytes(struct sink *sink, struct conversion *conversion, const char *bytes, long length) {
  conversion->flags &= ~ZEROS;
  long padding = __begin_field(sink, conversion, "", length);
  __emit(sink, bytes, length);
  __emit_repeated(sink, ' ', padding);
}

static void format_string(struct sink *sink, struct conversion *conversion, const char *text) {
  if (!text) text = (unsigned)conversion->precision < 6 ? "" : "(null)";
  long length = 0;
  while (length != conversion->precision && text[length]) length++;
  format_bytes(sink, conversion, text, length);
}

static void format_wide(struct sink *sink, struct conversion *conversion, const __WCHAR_TYPE__ *text, long limit) {
  long length = 0;
  for (; length != limit && (text[length] || conversion->letter == 'c'); length++) {
    if ((unsigned)text[length] <= 127) continue;
    errno = EILSEQ;
    sink->failed = 1;
    return;
  }
  conversion->flags &= ~ZEROS;
  long padding = __begin_field(sink, conversion, "", length);
  /* The first byte of a little-endian ASCII character is the character. */
  for (long i = 0; i < length; i++) __emit(sink, (const char *)&text[i], 1);
  __emit_repeated(sink, ' ', padding);
}

static void format_integer(struct sink *sink, struct conversion *conversion, unsigned long long value,
                           const char *prefix) {
  char digits[24], *end = digits + sizeof digits, *first = end;
  char letter = conversion->letter;
  if (letter == 'o' || letter == 'x' || letter == 'X' || letter == 'p') {
    const char *symbols = letter == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    int bits = letter == 'o' ? 3 : 4;
    if (value && letter != 'o' && conversion->flags & ALTERNATE) prefix = letter == 'X' ? "0X" : "0x";
    for (; value; value >>= bits) *--first = symbols[value & ((1 << bits) - 1)];
  } else {
    for (; value; value /= 10) *--first = (char)('0' + value % 10);
  }
  if (letter == 'o' && conversion->flags & ALTERNATE) *--first = '0';
  if (conversion->precision >= 0) conversion->flags &= ~ZEROS;
  long least = conversion->precision < 0 ? 1 : conversion->precision, length = end - first;
  long padding = __begin_field(sink, conversion, prefix, length > least ? length : least);
  __emit_repeated(sink, '0', least - length);
  __emit(sink, first, length);
  __emit_repeated(sink, ' ', padding);
}

static void format_number(struct sink *sink, struct conversion *conversion, enum length length, va_list *args) {
  int bits = length == LONG ? 8 * (int)sizeof(long) : length == LONG_LONG ? 64 : 8 << length;
  unsigned long long value = bits == 64 ? va_arg(*args, unsigned long long) : va_arg(*args, unsigned);
  unsigned long long mask = ~0ULL >> (64 - bits);
  const char *sign = "";
  if (conversion->letter == 'd' || conversion->letter == 'i') {
    sign = value >> (bits - 1) & 1 ? "-" : conversion->flags & PLUS ? "+" : conversion->flags & SPACE ? " " : "";
    if (*sign == '-') value = -value;
  }
  format_integer(sink, conversion, value & mask, sign);
}

static void store_count(void *target, enum length length, size_t count) {
  if (length == CHAR) *(signed char *)target = (signed char)count;
  else if (length == SHORT) *(short *)target = (short)count;
  else if (length == INT) *(int *)target = (int)count;
  else if (length == LONG) *(long *)target = (long)count;
  else *(long long *)target = (long long)count;
}

/* Gives 0 for an unknown conversion. */
static int convert(struct sink *sink, struct conversion *conversion, enum length length, va_list *args) {
  switch (conversion->letter) {
  case 'd': case 'i': case 'u': case 'o': case 'x': case 'X':
    format_number(sink, conversion, length, args);
    return 1;
  case 'f': case 'F': case 'e': case 'E': case 'g': case 'G': case 'a': case 'A': {
    struct float_parts value;
    if (length == LONG_LONG) split_long_double(va_arg(*args, long double), &value);
    else split_double(va_arg(*args, double), &value);
    __format_float(sink, conversion, &value, length == LONG_LONG ? __LDBL_MANT_DIG__ : 53);
    return 1;
  }
  case 'c': {
    __WCHAR_TYPE__ c = va_arg(*args, int);
    if (length == LONG) format_wide(sink, conversion, &c, 1);
    else format_bytes(sink, conversion, (const char *)&c, 1);
    return 1;
  }
  case 's': {
    const void *text = va_arg(*args, const void *);
    if (length == LONG && text) format_wide(sink, conversion, text, conversion->precision);
    else format_string(sink, conversion, text);
    return 1;
  }
  case 'p': {
    void *pointer = va_arg(*args, void *);
    conversion->flags |= ALTERNATE;
    if (pointer) format_integer(sink, conversion, (size_t)pointer, "");
    else format_bytes(sink, conversion, "(nil)", 5);
    return 1;
  }
  case 'n':
    store_count(va_arg(*args, void *), length, sink->count);
    return 1;
  case '%':
    __emit(sink, "%", 1);
    return 1;
  default:
    return 0;
  }
}

static const char *read_flags(const char *format, int *flags) {
  for (*flags = 0;; format++) {
    if (*format == '-') *flags |= LEFT;
    else if (*format == '+') *flags |= PLUS;
    else if (*format == ' ') *flags |= SPACE;
    else if (*format == '#') *flags |= ALTERNATE;
    else if (*format == '0') *flags |= ZEROS;
    else if (*format != '\'') return format;
  }
}

static const char *read_amount(const char *format, int *amount, va_list *args) {
  if (*format == '*') {
    *amount = va_arg(*args, int);
    return format + 1;
  }
  for (*amount = 0; *format >= '0' && *format <= '9'; format++) {
    *amount = *amount < __INT_MAX__ / 10 ? 10 * *amount + (*format - '0') : __INT_MAX__;
  }
  return format;
}

static const char *read_length(const char *format, enum length *length) {
  for (*length = INT;; format++) {
    if (*format == 'h') *length = *length == SHORT ? CHAR : SHORT;
    else if (*format == 'l') *length = *length == LONG ? LONG_LONG : LONG;
    else if (*format == 'z' || *format == 't') *length = LONG;
    else if (*format == 'j' || *format == 'L' || *format == 'q') *length = LONG_LONG;
    else return format;
  }
}

/* Gives the rest of the format. What is not a conversion is printed as it stands. */
static const char *format_one(struct sink *sink, const char *percent, va_list *args) {
  struct conversion conversion;
  enum length length;
  const char *next = read_amount(read_flags(percent + 1, &conversion.flags), &conversion.width, args);
  if (conversion.width < 0) {
    conversion.flags |= LEFT;
    conversion.width = -conversion.width;
  }
  conversion.precision = -1;
  if (*next == '.') next = read_amount(next + 1, &conversion.precision, args);
  next = read_length(next, &length);
  conversion.letter = *next;
  if (convert(sink, &conversion, length, args)) return next + 1;
  __emit(sink, percent, next - percent);
  return next;
}

int __format(struct sink *sink, const char *format, va_list given) {
  va_list args;
  va_copy(args, given);
  while (*format && !sink->failed) {
    const char *text = format;
    while (*format && *format != '%') format++;
    __emit(sink, text, format - text);
    if (*format) format = format_one(sink, format, &args);
  }
  va_end(args);
  if (sink->count > __INT_MAX__) errno = EOVERFLOW;
  return sink->failed || sink->count > __INT_MAX__ ? -1 : (int)sink->count;
}
