/* Text with one character of lookahead, from which scanf and the strto functions read numbers alike. */
#ifndef LIBC_READER_H
#define LIBC_READER_H

#include <bits/common.h>

enum { END_OF_TEXT = -1, NOT_FETCHED = -2 };

struct reader {
  /* Either a string, or a stream and the function that reads it. */
  const void *source;
  int (*fetch)(void *stream);
  int lookahead;
  size_t position;
  /* The text seems to end here: the end of scanf's field. */
  size_t limit;
  /* The end of the longest number seen, or 0. */
  size_t accepted;
};

static inline struct reader string_reader(const char *text) {
  return (struct reader){.source = text, .lookahead = NOT_FETCHED, .limit = (size_t)-1};
}

int __reader_peek(struct reader *reader);
void __reader_skip_space(struct reader *reader);
/* Takes the next character if it is this one, which is in lower case, in either case. */
int __reader_take(struct reader *reader, int wanted);
/* Takes the next character if it is a digit in that base, and gives its value, or else -1. */
int __reader_take_digit(struct reader *reader, int base);
/* Takes a sign if there is one, and gives whether it is a minus. */
int __reader_take_sign(struct reader *reader);

static inline void advance(struct reader *reader) {
  reader->lookahead = NOT_FETCHED;
  reader->position++;
}

static inline int is_space(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

/* Clamps to a type of that many bits, with ERANGE. */
unsigned long long __read_integer(struct reader *reader, int base, int bits, int is_signed);
/* Rounds to a format of that precision, so that the result converts to its type exactly. */
long double __read_float(struct reader *reader, int precision);

/* Gives what scanf returns. */
int __scan(struct reader *reader, const char *format, __builtin_va_list args);

#endif
