#include <errno.h>
#include <malloc.h>

#include "heap.h"

static int is_power_of_two(size_t value) { return value != 0 && (value & (value - 1)) == 0; }

/* Takes enough for any placement, and gives back both ends. */
static void *allocate_aligned(size_t alignment, size_t size) {
  if (!is_power_of_two(alignment)) {
    errno = EINVAL;
    return NULL;
  }
  int possible = size <= MAX_REQUEST && alignment <= MAX_REQUEST;
  struct chunk *chunk = __heap_allocate(possible ? chunk_size_for(size) + alignment + MIN_CHUNK : (size_t)-1);
  if (!chunk) return NULL;
  size_t address = (size_t)chunk + GRAIN;
  if (address & (alignment - 1)) {
    struct chunk *lead = chunk;
    chunk = split(lead, MIN_CHUNK + (-(address + MIN_CHUNK) & (alignment - 1)));
    __heap_release(lead);
  }
  __heap_trim(chunk, chunk_size_for(size));
  return chunk_at(chunk, GRAIN);
}

void *aligned_alloc(size_t alignment, size_t size) { return allocate_aligned(alignment, size); }

void *memalign(size_t alignment, size_t size) { return allocate_aligned(alignment, size); }

int posix_memalign(void **result, size_t alignment, size_t size) {
  if (!is_power_of_two(alignment) || alignment < sizeof(void *)) return EINVAL;
  void *bytes = allocate_aligned(alignment, size);
  if (!bytes) return ENOMEM;
  *result = bytes;
  return 0;
}
