#include "stream.h"

size_t fwrite(const void *elements, size_t size, size_t count, FILE *stream) {
  if (size == 0 || count == 0) return 0;
  size_t taken = __stream_put(stream, elements, size * count);
  if (__stream_settle(stream) == EOF) return 0;
  return taken == size * count ? count : taken / size;
}
