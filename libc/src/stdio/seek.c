#include "../system/system.h"
#include "stream.h"

static long unread(FILE *stream) { return (long)(stream->end_of_unread - stream->next_unread); }

int fseek(FILE *stream, long offset, int whence) {
  if (stream->unwritten > 0 && __stream_flush(stream) == EOF) return -1;
  if (seek_descriptor(stream->descriptor, whence == SEEK_CUR ? offset - unread(stream) : offset, whence) < 0) return -1;
  stream->next_unread = stream->end_of_unread = 0;
  stream->flags &= ~AT_END;
  return 0;
}

long ftell(FILE *stream) {
  int appending = stream->flags & APPENDS && stream->unwritten > 0;
  long position = seek_descriptor(stream->descriptor, 0, appending ? SEEK_END : SEEK_CUR);
  return position < 0 ? -1 : position - unread(stream) + (long)stream->unwritten;
}

void rewind(FILE *stream) {
  fseek(stream, 0, SEEK_SET);
  stream->flags &= ~FAILED;
}

int fgetpos(FILE *stream, fpos_t *position) {
  *position = ftell(stream);
  return *position < 0 ? -1 : 0;
}

int fsetpos(FILE *stream, const fpos_t *position) { return fseek(stream, *position, SEEK_SET); }
