/* The length of a string, as strlen finds it. */
#include "../benchmark.h"

#define SIZE 1000

KERNEL size_t kernel(const char *text) {
  const char *end = text;
  while (*end) end++;
  return end - text;
}

int main(void) {
  static char text[SIZE];
  uint32_t hash = 0, expected = 0;
  fill_text(text, SIZE);
  for (int start = 0; start < SIZE; start += 61) {
    hash = mix(hash, (uint32_t)kernel(text + start));
    expected = mix(expected, SIZE - 1 - start);
  }
  return report_integer("string-length", hash, expected);
}
