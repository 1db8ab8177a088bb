#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "../system/system.h"
#include "stream.h"

/* 0 for a mode that is not valid. */
static int flags_of(const char *mode) {
  int flags = *mode == 'r' ? READABLE : *mode == 'w' ? WRITABLE : *mode == 'a' ? WRITABLE | APPENDS : 0;
  if (!flags) errno = EINVAL;
  return flags && strchr(mode, '+') ? flags | READABLE | WRITABLE : flags;
}

static int open_descriptor(const char *path, const char *mode) {
  int flags = flags_of(mode);
  if (!flags) return -1;
  int request = !(flags & WRITABLE) ? O_RDONLY : flags & READABLE ? O_RDWR : O_WRONLY;
  if (*mode != 'r') request |= O_CREAT | (flags & APPENDS ? O_APPEND : O_TRUNC) | (strchr(mode, 'x') ? O_EXCL : 0);
  int descriptor = (int)system_call(SYS_OPEN, (long)path, request, 0666);
  if (descriptor >= 0 && flags == (WRITABLE | APPENDS)) seek_descriptor(descriptor, 0, SEEK_END);
  return descriptor;
}

static FILE *new_stream(int descriptor, const char *mode) {
  FILE *stream = flags_of(mode) ? malloc(sizeof *stream) : NULL;
  if (!stream) return NULL;
  stream->descriptor = descriptor;
  stream->flags = flags_of(mode) | ALLOCATED;
  stream->buffering = _IOFBF;
  stream->next_unread = stream->end_of_unread = stream->unwritten = 0;
  return stream;
}

static int close_descriptor(FILE *stream) {
  int result = __stream_flush(stream);
  if (system_call(SYS_CLOSE, stream->descriptor, 0, 0) < 0) result = EOF;
  stream->descriptor = -1;
  stream->flags &= LISTED | ALLOCATED;
  stream->next_unread = stream->end_of_unread = 0;
  return result;
}

FILE *fopen(const char *path, const char *mode) {
  int descriptor = open_descriptor(path, mode);
  if (descriptor < 0) return NULL;
  FILE *stream = new_stream(descriptor, mode);
  if (!stream) system_call(SYS_CLOSE, descriptor, 0, 0);
  return stream;
}

FILE *fdopen(int descriptor, const char *mode) { return new_stream(descriptor, mode); }

/* Without a path, only a change that gives the stream no new right is possible. */
FILE *freopen(const char *path, const char *mode, FILE *stream) {
  if (!path) return flags_of(mode) && !(flags_of(mode) & ~stream->flags) ? stream : NULL;
  close_descriptor(stream);
  stream->descriptor = open_descriptor(path, mode);
  if (stream->descriptor < 0) return NULL;
  stream->flags |= flags_of(mode);
  return stream;
}

int fclose(FILE *stream) {
  int result = close_descriptor(stream);
  if (!(stream->flags & ALLOCATED)) return result;
  FILE **link = &__written_streams;
  while (*link && *link != stream) link = &(*link)->next_listed;
  if (*link) *link = stream->next_listed;
  free(stream);
  return result;
}
