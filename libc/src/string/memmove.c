#include "word.h"

void *memcpy(void *, const void *, size_t);

static void move_down(char *to, const char *from, size_t length) {
  size_t i = 0;
  if (MISALIGNMENT(to) == MISALIGNMENT(from)) {
    for (; i < length && MISALIGNMENT(to + i); i++) to[i] = from[i];
    for (; i + WORD_BYTES <= length; i += WORD_BYTES) *(word *)(to + i) = *(const word *)(from + i);
  }
  for (; i < length; i++) to[i] = from[i];
}

static void move_up(char *to, const char *from, size_t length) {
  if (MISALIGNMENT(to) == MISALIGNMENT(from)) {
    for (; length > 0 && MISALIGNMENT(to + length); length--) to[length - 1] = from[length - 1];
    for (; length >= WORD_BYTES; length -= WORD_BYTES) {
      ((word *)(to + length))[-1] = ((const word *)(from + length))[-1];
    }
  }
  for (; length > 0; length--) to[length - 1] = from[length - 1];
}

void *memmove(void *to, const void *from, size_t length) {
  if ((size_t)to - (size_t)from < length) move_up(to, from, length);
  else if ((size_t)from - (size_t)to < length) move_down(to, from, length);
  else memcpy(to, from, length);
  return to;
}
