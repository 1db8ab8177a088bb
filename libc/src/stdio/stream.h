/* A FILE. Its buffer holds unread input or unwritten output, never both. */
#ifndef LIBC_STREAM_H
#define LIBC_STREAM_H

#include <stdio.h>

enum {
  READABLE = 1,
  WRITABLE = 2,
  APPENDS = 4,
  AT_END = 8,
  FAILED = 16,
  /* The pending output has a newline. */
  HAS_LINE = 32,
  /* In the list of streams that exit flushes. */
  LISTED = 64,
  ALLOCATED = 128
};

/* Input starts this far into the buffer, to leave room for ungetc. */
enum { PUSHBACK = 8 };

struct __stream {
  int descriptor;
  int flags;
  int buffering;
  size_t next_unread, end_of_unread;
  size_t unwritten;
  FILE *next_listed;
  unsigned char buffer[PUSHBACK + BUFSIZ];
};

/* The streams that have been written to. */
extern FILE *__written_streams;

/* Adds to the buffer, and gives the number of bytes taken. Each public function then calls __stream_settle. */
size_t __stream_put(FILE *stream, const void *bytes, size_t count);
/* Flushes if the stream's buffering mode asks for it. This and the rest give 0 or EOF. */
int __stream_settle(FILE *stream);
/* Writes pending output, or gives unread input back to a file that can seek. */
int __stream_flush(FILE *stream);
/* Reads into an empty buffer. */
int __stream_fill(FILE *stream);

static inline int next_byte(FILE *stream) {
  if (stream->next_unread == stream->end_of_unread && __stream_fill(stream) == EOF) return EOF;
  return stream->buffer[stream->next_unread++];
}

#endif
