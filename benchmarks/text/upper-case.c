/* Turn the ASCII letters of a buffer to upper case. */
#include "../benchmark.h"

#define SIZE 1000

KERNEL void kernel(char *text, size_t length) {
  for (size_t i = 0; i < length; i++)
    if (text[i] >= 'a' && text[i] <= 'z') text[i] -= 'a' - 'A';
}

int main(void) {
  static char text[SIZE], expected[SIZE];
  uint32_t hash = 0, expected_hash = 0;
  for (int pass = 0; pass < 4; pass++) {
    fill_text(text, SIZE);
    for (int i = 0; i < SIZE; i++) expected[i] = text[i] & 0x40 ? text[i] & 0x5f : text[i];
    kernel(text, SIZE);
    hash = mix(hash, hash_bytes(text, SIZE));
    expected_hash = mix(expected_hash, hash_bytes(expected, SIZE));
  }
  return report_integer("upper-case", hash, expected_hash);
}
