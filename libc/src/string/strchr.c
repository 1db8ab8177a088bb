#include <string.h>

char *strchr(const char *text, int wanted) {
  for (; *text != (char)wanted; text++) {
    if (!*text) return NULL;
  }
  return (char *)text;
}

char *strrchr(const char *text, int wanted) {
  const char *last = NULL;
  do {
    if (*text == (char)wanted) last = text;
  } while (*text++);
  return (char *)last;
}
