#include "word.h"

static void copy_aligned(word *restrict to, const word *restrict from, size_t count) {
  for (size_t i = 0; i < count; i++) to[i] = from[i];
}

/* Each word of the destination joins two of the source, which starts `skipped` bits into its first. */
static void copy_shifted(word *restrict to, const word *restrict from, size_t count, size_t skipped) {
  word previous = from[0];
  for (size_t i = 0; i < count; i++) {
    word next = from[i + 1];
    to[i] = previous >> skipped | next << (WORD_BITS - skipped);
    previous = next;
  }
}

void *memcpy(void *destination, const void *source, size_t length) {
  char *to = destination;
  const char *from = source;
  if (length >= SHORT_LENGTH) {
    for (; MISALIGNMENT(to); length--) *to++ = *from++;
    size_t count = length / WORD_BYTES, offset = MISALIGNMENT(from);
    if (offset == 0) copy_aligned((word *)to, (const word *)from, count);
    else copy_shifted((word *)to, (const word *)(from - offset), count, 8 * offset);
    to += count * WORD_BYTES;
    from += count * WORD_BYTES;
    length %= WORD_BYTES;
  }
  for (size_t i = 0; i < length; i++) to[i] = from[i];
  return destination;
}
