#include "../stdio/stream.h"
#include "format.h"

static size_t put_in_stream(void *stream, const char *bytes, size_t count) {
  return __stream_put(stream, bytes, count);
}

static int print(FILE *stream, const char *format, va_list args) {
  struct sink sink = {.put = put_in_stream, .target = stream};
  int count = __format(&sink, format, args);
  return __stream_settle(stream) == 0 ? count : -1;
}

int vfprintf(FILE *stream, const char *format, va_list args) { return print(stream, format, args); }

int vprintf(const char *format, va_list args) { return print(stdout, format, args); }

int fprintf(FILE *stream, const char *format, ...) {
  va_list args;
  va_start(args, format);
  int count = print(stream, format, args);
  va_end(args);
  return count;
}

int printf(const char *format, ...) {
  va_list args;
  va_start(args, format);
  int count = print(stdout, format, args);
  va_end(args);
  return count;
}
