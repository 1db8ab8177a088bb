/* Buffered output. Standard output is line-buffered wherever it goes, so a program that faults has shown its lines. */
#include "../start/start.h"
#include "../system/system.h"
#include "stream.h"

static FILE standard_output = {.descriptor = 1, .flags = WRITABLE, .buffering = _IOLBF};

FILE *stdout = &standard_output;
FILE *__written_streams;

int __stream_flush(FILE *stream) {
  long unread = (long)(stream->end_of_unread - stream->next_unread);
  if (unread > 0 && seek_descriptor(stream->descriptor, -unread, SEEK_CUR) >= 0) stream->next_unread += unread;

  size_t count = stream->unwritten;
  stream->unwritten = 0;
  stream->flags &= ~HAS_LINE;
  for (size_t done = 0; done < count;) {
    long written = system_call(SYS_WRITE, stream->descriptor, (long)(stream->buffer + done), (long)(count - done));
    if (written <= 0) {
      stream->flags |= FAILED;
      return EOF;
    }
    done += written;
  }
  return 0;
}

static void flush_all(void) {
  for (FILE *stream = __written_streams; stream; stream = stream->next_listed) __stream_flush(stream);
}

static int start_writing(FILE *stream) {
  if (!(stream->flags & WRITABLE)) {
    stream->flags |= FAILED;
    errno = EBADF;
    return 0;
  }
  if (stream->end_of_unread > 0) {
    __stream_flush(stream);
    stream->next_unread = stream->end_of_unread = 0;
  }
  if (!(stream->flags & LISTED)) {
    stream->flags |= LISTED;
    stream->next_listed = __written_streams;
    __written_streams = stream;
    __flush_at_exit = flush_all;
  }
  return 1;
}

size_t __stream_put(FILE *stream, const void *bytes, size_t count) {
  if (stream->unwritten == 0 && !start_writing(stream)) return 0;
  for (size_t done = 0; done < count;) {
    if (stream->unwritten == BUFSIZ && __stream_flush(stream) == EOF) return done;
    size_t room = BUFSIZ - stream->unwritten, length = count - done < room ? count - done : room;
    const unsigned char *from = (const unsigned char *)bytes + done;
    unsigned char *to = stream->buffer + stream->unwritten;
    int has_line = 0;
    for (size_t i = 0; i < length; i++) has_line |= (to[i] = from[i]) == '\n';
    if (has_line) stream->flags |= HAS_LINE;
    stream->unwritten += length;
    done += length;
  }
  return count;
}

int __stream_settle(FILE *stream) {
  int due = stream->buffering == _IONBF || (stream->buffering == _IOLBF && stream->flags & HAS_LINE);
  return due ? __stream_flush(stream) : 0;
}
