/* The 32-bit FNV-1a hash of a string. */
#include "../benchmark.h"

#define SIZE 1000

KERNEL uint32_t kernel(const char *text) {
  uint32_t hash = 2166136261u;
  for (; *text; text++) hash = (hash ^ (unsigned char)*text) * 16777619u;
  return hash;
}

int main(void) {
  static char text[SIZE];
  uint32_t hash = 0;
  check(kernel("foobar") == 0xbf9cf968);
  fill_text(text, SIZE);
  for (int start = 0; start < SIZE; start += 111) hash = mix(hash, kernel(text + start));
  return report_integer("fnv1a", hash, 0x1a5e1e2c);
}
