/* Searches for the members of a set of characters. */
#include <string.h>

size_t strspn(const char *text, const char *set) {
  size_t length = 0;
  while (text[length] && strchr(set, text[length])) length++;
  return length;
}

size_t strcspn(const char *text, const char *set) {
  size_t length = 0;
  while (!strchr(set, text[length])) length++;
  return length;
}

char *strpbrk(const char *text, const char *set) {
  text += strcspn(text, set);
  return *text ? (char *)text : NULL;
}

static char *next_token(char *text, const char *separators, char **rest) {
  if (!text) text = *rest;
  if (!text) return NULL;
  text += strspn(text, separators);
  *rest = text + strcspn(text, separators);
  if (!*text) return NULL;
  if (**rest) *(*rest)++ = 0;
  return text;
}

char *strtok_r(char *text, const char *separators, char **rest) { return next_token(text, separators, rest); }

char *strtok(char *text, const char *separators) {
  static char *rest;
  return next_token(text, separators, &rest);
}

char *strsep(char **rest, const char *separators) {
  char *field = *rest;
  if (field && (*rest = strpbrk(field, separators))) *(*rest)++ = 0;
  return field;
}
