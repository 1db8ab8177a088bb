#include "stream.h"

size_t strlen(const char *);

int fputs(const char *text, FILE *stream) {
  size_t length = strlen(text);
  return __stream_put(stream, text, length) == length && __stream_settle(stream) == 0 ? 1 : EOF;
}

int puts(const char *text) {
  size_t length = strlen(text);
  int taken = __stream_put(stdout, text, length) == length && __stream_put(stdout, "\n", 1) == 1;
  return taken && __stream_settle(stdout) == 0 ? (int)length + 1 : EOF;
}
