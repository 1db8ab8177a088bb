/* Stands in for the library's printf, which would be compiled anew for every random machine. */
#include <stdarg.h>
#include <unistd.h>

/* Knows %s, and %d, %u and %x with an optional width of one digit that is filled with zeros. */
int printf(const char *format, ...) {
  char line[200], *end = line;
  va_list args;
  va_start(args, format);
  for (; *format; format++) {
    if (*format != '%') {
      *end++ = *format;
      continue;
    }
    int width = 1;
    while (*++format <= '9') width = *format - '0';
    if (*format == 's') {
      for (const char *text = va_arg(args, char *); *text; text++) *end++ = *text;
      continue;
    }
    unsigned value = va_arg(args, unsigned), base = *format == 'x' ? 16 : 10;
    if (*format == 'd' && (int)value < 0) *end++ = '-', value = -value;
    char digits[10];
    int count = 0;
    for (; value || count < width; value /= base) digits[count++] = "0123456789abcdef"[value % base];
    while (count) *end++ = digits[--count];
  }
  va_end(args);
  return write(1, line, end - line);
}
