#include <stdio.h>

#include "format.h"

struct text {
  char *next;
  size_t room;
};

/* What does not fit is counted and dropped. */
static size_t put_in_text(void *target, const char *bytes, size_t count) {
  struct text *text = target;
  char *to = text->next;
  size_t length = count < text->room ? count : text->room;
  for (size_t i = 0; i < length; i++) to[i] = bytes[i];
  text->next += length;
  text->room -= length;
  return count;
}

static int print(char *buffer, size_t size, const char *format, va_list args) {
  struct text text = {buffer, size > 0 ? size - 1 : 0};
  struct sink sink = {.put = put_in_text, .target = &text};
  int count = __format(&sink, format, args);
  if (size > 0) *text.next = 0;
  return count;
}

int vsnprintf(char *buffer, size_t size, const char *format, va_list args) { return print(buffer, size, format, args); }

int vsprintf(char *buffer, const char *format, va_list args) { return print(buffer, (size_t)-1, format, args); }

int snprintf(char *buffer, size_t size, const char *format, ...) {
  va_list args;
  va_start(args, format);
  int count = print(buffer, size, format, args);
  va_end(args);
  return count;
}

int sprintf(char *buffer, const char *format, ...) {
  va_list args;
  va_start(args, format);
  int count = print(buffer, (size_t)-1, format, args);
  va_end(args);
  return count;
}
