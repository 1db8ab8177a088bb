/* The parts of the printf family. */
#ifndef LIBC_FORMAT_H
#define LIBC_FORMAT_H

#include <bits/common.h>
#include <stdarg.h>

struct sink {
  /* Gives the number of bytes taken; fewer than `count` is a failure. */
  size_t (*put)(void *target, const char *bytes, size_t count);
  void *target;
  size_t count;
  int failed;
};

enum { LEFT = 1, PLUS = 2, SPACE = 4, ALTERNATE = 8, ZEROS = 16 };

struct conversion {
  int flags;
  int width;
  /* Negative where none is given. */
  int precision;
  char letter;
};

struct float_parts;

/* Gives what printf returns. */
int __format(struct sink *sink, const char *format, va_list args);
void __format_float(struct sink *sink, struct conversion *conversion, const struct float_parts *value, int precision);

void __emit(struct sink *sink, const char *bytes, size_t count);
/* A count below one emits nothing. */
void __emit_repeated(struct sink *sink, char byte, long count);
/* Emits padding and a sign or radix prefix for a body of that length. Gives the padding due after the body. */
long __begin_field(struct sink *sink, const struct conversion *conversion, const char *prefix, long length);

#endif
