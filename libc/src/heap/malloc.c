/* Free chunks wait in bins: one for each small size, and then one for each power of two. */
#include "../system/system.h"
#include "heap.h"

enum { BINS = 64, EXACT_BINS = 32, GROWTH = 64 * 1024 };

static struct chunk *bins[BINS];
static unsigned long long occupied_bins;
/* The last GRAIN bytes before this are the header of an empty chunk that is always in use. */
static char *heap_end;

static int bin_of(size_t size) {
  size_t grains = size / GRAIN;
  if (grains < EXACT_BINS) return (int)grains;
  int bin = EXACT_BINS + __builtin_clzl(EXACT_BINS) - __builtin_clzl(grains);
  return bin < BINS ? bin : BINS - 1;
}

void __heap_claim(struct chunk *chunk) {
  if (chunk->next) chunk->next->previous = chunk->previous;
  if (chunk->previous) {
    chunk->previous->next = chunk->next;
  } else {
    int bin = bin_of(size_of(chunk));
    bins[bin] = chunk->next;
    if (!chunk->next) occupied_bins &= ~(1ULL << bin);
  }
  chunk->tagged_size |= IN_USE;
  following(chunk)->tagged_size &= ~(size_t)PREVIOUS_FREE;
}

void __heap_release(struct chunk *chunk) {
  size_t size = size_of(chunk);
  struct chunk *after = following(chunk);
  if (!(after->tagged_size & IN_USE)) {
    __heap_claim(after);
    size += size_of(after);
  }
  if (chunk->tagged_size & PREVIOUS_FREE) {
    chunk = chunk_at(chunk, -chunk->previous_size);
    __heap_claim(chunk);
    size += size_of(chunk);
  }
  chunk->tagged_size = size;
  after = chunk_at(chunk, size);
  after->previous_size = size;
  after->tagged_size |= PREVIOUS_FREE;

  int bin = bin_of(size);
  chunk->previous = NULL;
  chunk->next = bins[bin];
  if (chunk->next) chunk->next->previous = chunk;
  bins[bin] = chunk;
  occupied_bins |= 1ULL << bin;
}

void __heap_trim(struct chunk *chunk, size_t size) {
  if (size_of(chunk) - size >= MIN_CHUNK) __heap_release(split(chunk, size));
}

static struct chunk *find_free(size_t size) {
  int bin = bin_of(size);
  for (struct chunk *chunk = bins[bin]; chunk; chunk = chunk->next) {
    if (size_of(chunk) >= size) return chunk;
  }
  unsigned long long larger = occupied_bins & (~1ULL << bin);
  return larger ? bins[__builtin_ctzll(larger)] : NULL;
}

/* The new memory need not follow the old, because the program may have called sbrk. */
static int grow(size_t size) {
  char *start = set_break(NULL);
  int continues = start == heap_end;
  start += -(size_t)start % GRAIN;
  char *end = start + ((size + GRAIN + GROWTH - 1) & -(size_t)GROWTH);
  if ((size_t)end < (size_t)start || set_break(end) != end) return 0;

  struct chunk *chunk = continues ? chunk_of(start) : chunk_at(start, 0), *last = chunk_of(end);
  chunk->tagged_size = (size_t)((char *)last - (char *)chunk) | (continues ? chunk->tagged_size : IN_USE);
  last->tagged_size = IN_USE;
  heap_end = end;
  __heap_release(chunk);
  return 1;
}

struct chunk *__heap_allocate(size_t request) {
  if (request <= MAX_REQUEST) {
    size_t size = chunk_size_for(request);
    do {
      struct chunk *chunk = find_free(size);
      if (!chunk) continue;
      __heap_claim(chunk);
      __heap_trim(chunk, size);
      return chunk;
    } while (grow(size));
  }
  errno = ENOMEM;
  return NULL;
}

void *malloc(size_t size) {
  struct chunk *chunk = __heap_allocate(size);
  return chunk ? chunk_at(chunk, GRAIN) : NULL;
}

void free(void *bytes) {
  if (bytes) __heap_release(chunk_of(bytes));
}
