#include <errno.h>
#include <stdint.h>
#include <stdlib.h>

#include "reader.h"

static int read_base(struct reader *reader, int base) {
  if ((base != 0 && base != 16) || !__reader_take(reader, '0')) return base ? base : 10;
  reader->accepted = reader->position;
  return __reader_take(reader, 'x') ? 16 : base ? base : 8;
}

unsigned long long __read_integer(struct reader *reader, int base, int bits, int is_signed) {
  int negative = __reader_take_sign(reader), overflowed = 0;
  unsigned long long value = 0, most = is_signed ? (~0ULL >> (65 - bits)) + negative : ~0ULL >> (64 - bits);
  base = read_base(reader, base);
  for (int digit; (digit = __reader_take_digit(reader, base)) >= 0; reader->accepted = reader->position) {
    /* Most numbers are far too small to need the division. */
    if (value > most >> 6 && value > (most - digit) / base) overflowed = 1;
    value = value * base + digit;
  }
  if (!overflowed) return negative ? -value : value;
  errno = ERANGE;
  return negative && is_signed ? -most : most;
}

static unsigned long long convert(const char *text, char **end, int base, size_t bytes, int is_signed) {
  struct reader reader = string_reader(text);
  unsigned long long value = 0;
  __reader_skip_space(&reader);
  if (base < 0 || base == 1 || base > 36) errno = EINVAL;
  else value = __read_integer(&reader, base, 8 * (int)bytes, is_signed);
  if (end) *end = (char *)text + reader.accepted;
  return value;
}

long strtol(const char *text, char **end, int base) { return convert(text, end, base, sizeof(long), 1); }
unsigned long strtoul(const char *text, char **end, int base) { return convert(text, end, base, sizeof(long), 0); }
long long strtoll(const char *text, char **end, int base) { return convert(text, end, base, 8, 1); }
unsigned long long strtoull(const char *text, char **end, int base) { return convert(text, end, base, 8, 0); }
intmax_t strtoimax(const char *text, char **end, int base) { return convert(text, end, base, 8, 1); }
uintmax_t strtoumax(const char *text, char **end, int base) { return convert(text, end, base, 8, 0); }

int atoi(const char *text) { return (int)convert(text, NULL, 10, sizeof(long), 1); }
long atol(const char *text) { return convert(text, NULL, 10, sizeof(long), 1); }
long long atoll(const char *text) { return convert(text, NULL, 10, 8, 1); }
