/* Matches text against a scanf format. */
#include <float.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include "reader.h"

enum length { CHAR, SHORT, INT, LONG, LONG_LONG };
enum outcome { MATCHED, ASSIGNED, MISMATCHED, RAN_OUT };

struct conversion {
  size_t width;
  enum length length;
  char letter;
  /* Null where the assignment is suppressed. */
  void *target;
  /* For %[: the characters that the field may have. */
  char allowed[256];
};

static void store_integer(const struct conversion *conversion, unsigned long long value) {
  void *target = conversion->target;
  if (!target) return;
  if (conversion->length == CHAR) *(unsigned char *)target = (unsigned char)value;
  else if (conversion->length == SHORT) *(unsigned short *)target = (unsigned short)value;
  else if (conversion->length == INT) *(unsigned *)target = (unsigned)value;
  else if (conversion->length == LONG) *(unsigned long *)target = (unsigned long)value;
  else *(unsigned long long *)target = value;
}

static int scan_integer(struct reader *reader, const struct conversion *conversion) {
  char letter = conversion->letter;
  int base = letter == 'i' ? 0 : letter == 'o' ? 8 : letter == 'd' || letter == 'u' ? 10 : 16;
  int bits = conversion->length == LONG_LONG ? 64 : 8 * sizeof(long);
  unsigned long long value = __read_integer(reader, base, bits, letter == 'd' || letter == 'i');
  if (reader->accepted) store_integer(conversion, value);
  return reader->accepted != 0;
}

static int scan_float(struct reader *reader, const struct conversion *conversion) {
  enum length length = conversion->length;
  int precision = length == LONG_LONG ? LDBL_MANT_DIG : length == LONG ? DBL_MANT_DIG : FLT_MANT_DIG;
  long double value = __read_float(reader, precision);
  if (!reader->accepted || !conversion->target) return reader->accepted != 0;
  if (length == LONG_LONG) *(long double *)conversion->target = value;
  else if (length == LONG) *(double *)conversion->target = (double)value;
  else *(float *)conversion->target = (float)value;
  return 1;
}

static void store_character(const struct conversion *conversion, size_t index, int c) {
  if (!conversion->target) return;
  if (conversion->length == LONG) ((wchar_t *)conversion->target)[index] = c;
  else ((char *)conversion->target)[index] = (char)c;
}

static int scan_text(struct reader *reader, const struct conversion *conversion) {
  char letter = conversion->letter;
  size_t count = 0;
  for (int c; (c = __reader_peek(reader)) != END_OF_TEXT; advance(reader)) {
    if (letter == 's' ? is_space(c) : letter == '[' && !conversion->allowed[c]) break;
    store_character(conversion, count++, c);
  }
  if (count > 0 && letter != 'c') store_character(conversion, count, 0);
  return count > 0;
}

static enum outcome convert(struct reader *reader, const struct conversion *conversion) {
  char letter = conversion->letter;
  if (letter == 'n') {
    store_integer(conversion, reader->position);
    return MATCHED;
  }
  if (letter != 'c' && letter != '[') __reader_skip_space(reader);
  if (__reader_peek(reader) == END_OF_TEXT) return RAN_OUT;
  size_t width = conversion->width ? conversion->width : letter == 'c';
  if (width) reader->limit = reader->position + width;
  reader->accepted = 0;
  int matched = 0;
  if (strchr("diuoxXp", letter)) matched = scan_integer(reader, conversion);
  else if (strchr("fFeEgGaA", letter)) matched = scan_float(reader, conversion);
  else if (strchr("cs[", letter)) matched = scan_text(reader, conversion);
  reader->limit = (size_t)-1;
  return !matched ? MISMATCHED : conversion->target ? ASSIGNED : MATCHED;
}

/* Gives the closing bracket, or the end of the format. */
static const unsigned char *read_set(const unsigned char *format, char *allowed) {
  int inverted = *format == '^';
  memset(allowed, inverted, 256);
  const unsigned char *first = format += inverted;
  for (; *format && (*format != ']' || format == first); format++) {
    int is_range = *format == '-' && format != first && format[1] != ']' && format[1] >= format[-1];
    if (is_range) memset(allowed + format[-1], !inverted, format[1] - format[-1]);
    else allowed[*format] = !inverted;
  }
  return format;
}

/* Gives the conversion's last character, or the end of the format. */
static const char *read_conversion(const char *format, struct conversion *conversion, va_list *args) {
  conversion->target = *format == '*' ? NULL : va_arg(*args, void *);
  if (*format == '*') format++;
  for (conversion->width = 0; *format >= '0' && *format <= '9'; format++) {
    conversion->width = 10 * conversion->width + (*format - '0');
  }
  enum length length = INT;
  for (; *format && strchr("hlztjLq", *format); format++) {
    if (*format == 'h') length = length == SHORT ? CHAR : SHORT;
    else if (*format == 'l') length = length == LONG ? LONG_LONG : LONG;
    else length = *format == 'z' || *format == 't' ? LONG : LONG_LONG;
  }
  conversion->length = *format == 'p' ? LONG : length;
  conversion->letter = *format;
  return *format == '[' ? (const char *)read_set((const unsigned char *)format + 1, conversion->allowed) : format;
}

static enum outcome match_literal(struct reader *reader, unsigned char wanted) {
  if (is_space(wanted) || wanted == '%') __reader_skip_space(reader);
  if (is_space(wanted)) return MATCHED;
  int c = __reader_peek(reader);
  if (c != wanted) return c == END_OF_TEXT ? RAN_OUT : MISMATCHED;
  advance(reader);
  return MATCHED;
}

int __scan(struct reader *reader, const char *format, va_list given) {
  va_list args;
  va_copy(args, given);
  int assigned = 0;
  enum outcome outcome = MATCHED;
  for (; outcome <= ASSIGNED && *format; format++) {
    if (*format != '%' || *++format == '%') {
      outcome = match_literal(reader, (unsigned char)*format);
      continue;
    }
    struct conversion conversion;
    format = read_conversion(format, &conversion, &args);
    outcome = *format ? convert(reader, &conversion) : MISMATCHED;
    assigned += outcome == ASSIGNED;
  }
  va_end(args);
  return outcome == RAN_OUT && assigned == 0 ? END_OF_TEXT : assigned;
}
