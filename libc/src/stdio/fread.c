#include <string.h>

#include "stream.h"

size_t fread(void *elements, size_t size, size_t count, FILE *stream) {
  size_t wanted = size * count;
  for (size_t done = 0; done < wanted;) {
    if (stream->next_unread == stream->end_of_unread && __stream_fill(stream) == EOF) return done / size;
    size_t length = stream->end_of_unread - stream->next_unread;
    if (length > wanted - done) length = wanted - done;
    memcpy((char *)elements + done, stream->buffer + stream->next_unread, length);
    stream->next_unread += length;
    done += length;
  }
  return size == 0 ? 0 : count;
}
