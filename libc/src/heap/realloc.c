#include <stdlib.h>
#include <string.h>

#include "heap.h"

static int resize_in_place(struct chunk *chunk, size_t size) {
  struct chunk *after = following(chunk);
  if (size_of(chunk) < size) {
    if (after->tagged_size & IN_USE || size_of(chunk) + size_of(after) < size) return 0;
    __heap_claim(after);
    chunk->tagged_size += size_of(after);
  }
  __heap_trim(chunk, size);
  return 1;
}

void *realloc(void *bytes, size_t size) {
  if (!bytes) return malloc(size);
  if (size == 0) {
    free(bytes);
    return NULL;
  }
  struct chunk *chunk = chunk_of(bytes);
  if (size <= MAX_REQUEST && resize_in_place(chunk, chunk_size_for(size))) return bytes;
  void *moved = malloc(size);
  if (!moved) return NULL;
  memcpy(moved, bytes, size_of(chunk) - sizeof(size_t));
  free(bytes);
  return moved;
}
