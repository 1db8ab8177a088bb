/* Histogram equalisation of an eight-bit image: count, accumulate, and map through the table. */
#include "../benchmark.h"

#define PIXELS 3000

KERNEL void kernel(uint8_t *image, int count) {
  int histogram[256] = {0};
  uint8_t table[256];
  int seen = 0;
  for (int i = 0; i < count; i++) histogram[image[i]]++;
  for (int level = 0; level < 256; level++) {
    seen += histogram[level];
    table[level] = seen * 255 / count;
  }
  for (int i = 0; i < count; i++) image[i] = table[image[i]];
}

int main(void) {
  static uint8_t image[PIXELS];
  int dark = 0;
  fill_bytes(image, PIXELS, 40, 120);
  kernel(image, PIXELS);
  for (int i = 0; i < PIXELS; i++) dark += image[i] < 128;
  check(within(dark, PIXELS / 2, PIXELS / 40));
  return report_integer("equalise", hash_bytes(image, PIXELS), 0x53aafaec);
}
