#include "word.h"

size_t strlen(const char *text) {
  size_t offset = MISALIGNMENT(text);
  const word *next = (const word *)(text - offset);
  word bytes = *next | ((1UL << 8 * offset) - 1);
  while (!ZERO_BYTES(bytes)) bytes = *++next;
  return (size_t)((const char *)next + __builtin_ctzl(ZERO_BYTES(bytes)) / 8 - text);
}
