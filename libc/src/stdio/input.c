#include "../system/system.h"
#include "stream.h"

static FILE standard_input = {.descriptor = 0, .flags = READABLE, .buffering = _IOFBF};

FILE *stdin = &standard_input;

int __stream_fill(FILE *stream) {
  if (stream->flags & AT_END || __stream_flush(stream) == EOF) return EOF;
  /* A prompt must show before the program waits for the answer. */
  if (stream == stdin && stdout->buffering == _IOLBF) __stream_flush(stdout);
  long wanted = stream->buffering == _IONBF ? 1 : BUFSIZ;
  long count = stream->flags & READABLE
                   ? system_call(SYS_READ, stream->descriptor, (long)(stream->buffer + PUSHBACK), wanted)
                   : checked(-EBADF);
  if (count <= 0) {
    stream->flags |= count == 0 ? AT_END : FAILED;
    return EOF;
  }
  stream->next_unread = PUSHBACK;
  stream->end_of_unread = PUSHBACK + count;
  return 0;
}

int fgetc(FILE *stream) { return next_byte(stream); }

int getc(FILE *stream) { return next_byte(stream); }

int getchar(void) { return next_byte(stdin); }

int ungetc(int c, FILE *stream) {
  if (c == EOF || (stream->unwritten > 0 && __stream_flush(stream) == EOF)) return EOF;
  if (stream->next_unread == stream->end_of_unread) stream->next_unread = stream->end_of_unread = PUSHBACK;
  if (stream->next_unread == 0) return EOF;
  stream->flags &= ~AT_END;
  return stream->buffer[--stream->next_unread] = (unsigned char)c;
}
