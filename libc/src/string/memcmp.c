#include "word.h"

int memcmp(const void *first, const void *second, size_t length) {
  const unsigned char *a = first, *b = second;
  size_t i = 0;
  if (length >= SHORT_LENGTH && MISALIGNMENT(a) == MISALIGNMENT(b)) {
    for (; MISALIGNMENT(a + i); i++) {
      if (a[i] != b[i]) return a[i] - b[i];
    }
    while (i + WORD_BYTES <= length && *(const word *)(a + i) == *(const word *)(b + i)) i += WORD_BYTES;
  }
  for (; i < length; i++) {
    if (a[i] != b[i]) return a[i] - b[i];
  }
  return 0;
}
