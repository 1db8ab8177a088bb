#include <stdarg.h>
#include <stdio.h>

#include "reader.h"

int vsscanf(const char *text, const char *format, va_list args) {
  struct reader reader = string_reader(text);
  return __scan(&reader, format, args);
}

int sscanf(const char *text, const char *format, ...) {
  va_list args;
  va_start(args, format);
  int count = vsscanf(text, format, args);
  va_end(args);
  return count;
}
