/* Flushing, buffering modes and the status flags. */
#include "stream.h"

int fflush(FILE *stream) {
  if (stream) return __stream_flush(stream);
  int result = 0;
  for (stream = __written_streams; stream; stream = stream->next_listed) {
    if (stream->unwritten > 0) result |= __stream_flush(stream);
  }
  return result;
}

/* A stream keeps its own buffer, as the standard allows. */
int setvbuf(FILE *stream, char *buffer, int mode, size_t size) {
  if (mode != _IOFBF && mode != _IOLBF && mode != _IONBF) return EOF;
  stream->buffering = mode;
  return __stream_flush(stream);
}

void setbuf(FILE *stream, char *buffer) { setvbuf(stream, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ); }

void clearerr(FILE *stream) { stream->flags &= ~(AT_END | FAILED); }

int feof(FILE *stream) { return (stream->flags & AT_END) != 0; }

int ferror(FILE *stream) { return (stream->flags & FAILED) != 0; }

int fileno(FILE *stream) { return stream->descriptor; }
