#include "word.h"

void *memset(void *destination, int value, size_t length) {
  unsigned char *to = destination, byte = (unsigned char)value;
  if (length >= SHORT_LENGTH) {
    for (; MISALIGNMENT(to); length--) *to++ = byte;
    word pattern = IN_EVERY_BYTE(byte);
    size_t count = length / WORD_BYTES;
    for (size_t i = 0; i < count; i++) ((word *)to)[i] = pattern;
    to += count * WORD_BYTES;
    length %= WORD_BYTES;
  }
  for (size_t i = 0; i < length; i++) to[i] = byte;
  return destination;
}
