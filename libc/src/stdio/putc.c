#include "stream.h"

static int put_byte(unsigned char byte, FILE *stream) {
  return __stream_put(stream, &byte, 1) == 1 && __stream_settle(stream) == 0 ? byte : EOF;
}

int fputc(int c, FILE *stream) { return put_byte((unsigned char)c, stream); }

int putc(int c, FILE *stream) { return put_byte((unsigned char)c, stream); }

int putchar(int c) { return put_byte((unsigned char)c, stdout); }
