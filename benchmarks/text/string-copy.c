/* Copy a string, as strcpy does. */
#include "../benchmark.h"

#define SIZE 800

KERNEL void kernel(char *to, const char *from) {
  while ((*to++ = *from++) != '\0') continue;
}

int main(void) {
  static char text[SIZE], copy[SIZE];
  uint32_t hash = 0, expected = 0;
  fill_text(text, SIZE);
  for (int start = 0; start < SIZE; start += 77) {
    kernel(copy, text + start);
    hash = mix(hash, hash_bytes(copy, SIZE - start));
    expected = mix(expected, hash_bytes(text + start, SIZE - start));
  }
  return report_integer("string-copy", hash, expected);
}
