#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "random.h"

enum { BLOCKS = 64 };

static struct {
  unsigned char *bytes;
  int size;
} blocks[BLOCKS];

static int damaged_bytes(int index, int size, int expected) {
  int count = 0;
  for (int i = 0; i < size; i += i < 16 || i >= size - 32 ? 1 : 16) count += blocks[index].bytes[i] != expected;
  return count;
}

static int replace(int index) {
  int size = 1 + below(below(10) ? 200 : 9000), old_size = blocks[index].size, way = below(4);
  int faults = damaged_bytes(index, old_size, index);
  size_t alignment = way == 3 ? 16 << below(8) : _Alignof(long double);
  void *bytes = blocks[index].bytes;
  if (way != 0) free(bytes);
  if (way == 3) faults += posix_memalign(&bytes, alignment, size);
  else bytes = way == 0 ? realloc(bytes, size) : way == 1 ? calloc(size, 1) : malloc(size);
  blocks[index].bytes = bytes;
  blocks[index].size = size;
  if (way == 0) faults += damaged_bytes(index, size < old_size ? size : old_size, index);
  if (way == 1) faults += damaged_bytes(index, size, 0);
  memset(bytes, index, size);
  return faults + ((uintptr_t)bytes % alignment != 0);
}

int main(int argc, char **argv) {
  int faults = 0;
  for (int i = ROUNDS(2000); i > 0; i--) {
    faults += replace(below(BLOCKS));
    if (i == 1990) memset(sbrk(100), 1, 100);
  }
  printf("faults: %d\n", faults);

  /* Each round needs larger blocks than the last, which only joined neighbours can supply. */
  char *start = sbrk(0);
  for (int size = 1000; size <= 60000; size += 1000) {
    for (int i = 0; i < BLOCKS; i++) free(blocks[i].bytes);
    for (int i = 0; i < BLOCKS; i++) blocks[i].bytes = i < 64000 / size ? malloc(size) : NULL;
  }
  printf("reused: %d\n", (char *)sbrk(0) - start < 300000);

  volatile size_t huge = SIZE_MAX - 8;
  printf("%p %p %p ", malloc(huge), calloc(huge / 2, 4), realloc(blocks[0].bytes, huge));
  printf("%d %d\n", errno == ENOMEM, posix_memalign((void **)&start, 24, 1));
  return 0;
}
