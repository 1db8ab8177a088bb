#include <errno.h>
#include <stdlib.h>
#include <string.h>

void *calloc(size_t count, size_t size) {
  if (size != 0 && count > (size_t)-1 / size) {
    errno = ENOMEM;
    return NULL;
  }
  void *bytes = malloc(count * size);
  return bytes ? memset(bytes, 0, count * size) : NULL;
}
