/*
 * The heap is a row of chunks with boundary tags (Knuth), and no two free chunks are neighbours.
 * A chunk in use holds the program's bytes from `next` on, up to the following chunk's `tagged_size`.
 */
#ifndef LIBC_HEAP_H
#define LIBC_HEAP_H

#include <bits/common.h>

struct chunk {
  /* Valid only while the chunk before is free. */
  size_t previous_size;
  size_t tagged_size;
  /* The bin of a free chunk. */
  struct chunk *next, *previous;
};

enum { IN_USE = 1, PREVIOUS_FREE = 2, TAGS = IN_USE | PREVIOUS_FREE };

/* Both the alignment of a chunk and the distance to the program's bytes. */
#define GRAIN (2 * sizeof(size_t))
#define MIN_CHUNK sizeof(struct chunk)
#define MAX_REQUEST ((size_t)-1 / 4)

static inline size_t size_of(const struct chunk *chunk) { return chunk->tagged_size & ~(size_t)TAGS; }
static inline struct chunk *chunk_at(void *base, size_t offset) { return (struct chunk *)((char *)base + offset); }
static inline struct chunk *following(struct chunk *chunk) { return chunk_at(chunk, size_of(chunk)); }
static inline struct chunk *chunk_of(void *bytes) { return (struct chunk *)((char *)bytes - GRAIN); }

static inline size_t chunk_size_for(size_t request) {
  size_t size = (request + sizeof(size_t) + GRAIN - 1) & -GRAIN;
  return size < MIN_CHUNK ? MIN_CHUNK : size;
}

/* Cuts a chunk in use in two, both in use, and gives the second. */
static inline struct chunk *split(struct chunk *chunk, size_t size) {
  struct chunk *rest = chunk_at(chunk, size);
  rest->tagged_size = (size_of(chunk) - size) | IN_USE;
  chunk->tagged_size = size | (chunk->tagged_size & TAGS);
  return rest;
}

/* Gives a chunk in use of at least that many bytes for the program, or sets errno. */
struct chunk *__heap_allocate(size_t request);
/* Takes a free chunk out of its bin, and marks it as in use. */
void __heap_claim(struct chunk *chunk);
void __heap_release(struct chunk *chunk);
/* Frees what a chunk in use has beyond that size. */
void __heap_trim(struct chunk *chunk, size_t size);

#endif
