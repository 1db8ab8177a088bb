/* BSD's and GNU's variations on the standard functions. */
#include <string.h>

int bcmp(const void *a, const void *b, size_t length) { return memcmp(a, b, length); }

void bcopy(const void *from, void *to, size_t length) { memmove(to, from, length); }

void bzero(void *bytes, size_t length) { memset(bytes, 0, length); }

char *index(const char *text, int wanted) { return strchr(text, wanted); }

char *rindex(const char *text, int wanted) { return strrchr(text, wanted); }

void *mempcpy(void *to, const void *from, size_t length) { return (char *)memcpy(to, from, length) + length; }

void *memccpy(void *to, const void *from, int last, size_t limit) {
  const char *found = memchr(from, last, limit);
  size_t length = found ? (size_t)(found - (const char *)from) + 1 : limit;
  memcpy(to, from, length);
  return found ? (char *)to + length : NULL;
}
