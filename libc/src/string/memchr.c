#include <string.h>

void *memchr(const void *bytes, int wanted, size_t length) {
  for (const unsigned char *next = bytes; length > 0; next++, length--) {
    if (*next == (unsigned char)wanted) return (void *)next;
  }
  return NULL;
}

size_t strnlen(const char *text, size_t limit) {
  const char *end = memchr(text, 0, limit);
  return end ? (size_t)(end - text) : limit;
}
