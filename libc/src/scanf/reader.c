#include "reader.h"

int __reader_peek(struct reader *reader) {
  if (reader->position == reader->limit) return END_OF_TEXT;
  if (reader->lookahead != NOT_FETCHED) return reader->lookahead;
  if (reader->fetch) return reader->lookahead = reader->fetch((void *)reader->source);
  int c = ((const unsigned char *)reader->source)[reader->position];
  return reader->lookahead = c ? c : END_OF_TEXT;
}

void __reader_skip_space(struct reader *reader) {
  while (is_space(__reader_peek(reader))) advance(reader);
}

static int peek_in_lower_case(struct reader *reader) {
  int c = __reader_peek(reader);
  return c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c;
}

int __reader_take(struct reader *reader, int wanted) {
  if (peek_in_lower_case(reader) != wanted) return 0;
  advance(reader);
  return 1;
}

int __reader_take_digit(struct reader *reader, int base) {
  int c = peek_in_lower_case(reader);
  int digit = c >= '0' && c <= '9' ? c - '0' : c >= 'a' && c <= 'z' ? c - 'a' + 10 : base;
  if (digit >= base) return -1;
  advance(reader);
  return digit;
}

int __reader_take_sign(struct reader *reader) { return !__reader_take(reader, '+') && __reader_take(reader, '-'); }
