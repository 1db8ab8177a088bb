#include <string.h>

/* Both give the end of what they copied. */
static char *copy(char *restrict to, const char *restrict from) {
  while ((*to = *from++)) to++;
  return to;
}

static char *copy_at_most(char *restrict to, const char *restrict from, size_t limit) {
  for (; limit > 0 && *from; limit--) *to++ = *from++;
  return to;
}

static char *copy_padded(char *to, const char *from, size_t size) {
  char *end = copy_at_most(to, from, size);
  for (char *padding = end; padding < to + size; padding++) *padding = 0;
  return end;
}

char *stpcpy(char *to, const char *from) { return copy(to, from); }

char *stpncpy(char *to, const char *from, size_t size) { return copy_padded(to, from, size); }

char *strcpy(char *to, const char *from) {
  copy(to, from);
  return to;
}

char *strncpy(char *to, const char *from, size_t size) {
  copy_padded(to, from, size);
  return to;
}

char *strcat(char *to, const char *from) {
  copy(to + strlen(to), from);
  return to;
}

char *strncat(char *to, const char *from, size_t limit) {
  *copy_at_most(to + strlen(to), from, limit) = 0;
  return to;
}
