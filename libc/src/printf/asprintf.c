#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

int vasprintf(char **result, const char *format, va_list args) {
  va_list copy;
  va_copy(copy, args);
  int length = vsnprintf(NULL, 0, format, copy);
  va_end(copy);
  *result = length < 0 ? NULL : malloc(length + 1UL);
  return *result ? vsprintf(*result, format, args) : -1;
}

int asprintf(char **result, const char *format, ...) {
  va_list args;
  va_start(args, format);
  int length = vasprintf(result, format, args);
  va_end(args);
  return length;
}
