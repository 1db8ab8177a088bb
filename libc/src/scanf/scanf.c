#include <stdarg.h>

#include "../stdio/stream.h"
#include "reader.h"

static int fetch(void *stream) { return next_byte(stream); }

int vfscanf(FILE *stream, const char *format, va_list args) {
  struct reader reader = {.source = stream, .fetch = fetch, .lookahead = NOT_FETCHED, .limit = (size_t)-1};
  int count = __scan(&reader, format, args);
  if (reader.lookahead >= 0) ungetc(reader.lookahead, stream);
  return count;
}

int vscanf(const char *format, va_list args) { return vfscanf(stdin, format, args); }

int fscanf(FILE *stream, const char *format, ...) {
  va_list args;
  va_start(args, format);
  int count = vfscanf(stream, format, args);
  va_end(args);
  return count;
}

int scanf(const char *format, ...) {
  va_list args;
  va_start(args, format);
  int count = vfscanf(stdin, format, args);
  va_end(args);
  return count;
}
