/* Interleaved RGB to planes of luma and chroma, in eight-bit fixed point. */
#include "../benchmark.h"

#define PIXELS 640

KERNEL void kernel(const uint8_t *rgb, uint8_t *luma, uint8_t *blue, uint8_t *red, int count) {
  while (count-- > 0) {
    int r = *rgb++;
    int g = *rgb++;
    int b = *rgb++;
    *luma++ = (77 * r + 150 * g + 29 * b + 128) >> 8;
    *blue++ = (128 * b - 43 * r - 85 * g + 32768) >> 8;
    *red++ = (128 * r - 107 * g - 21 * b + 32768) >> 8;
  }
}

int main(void) {
  static uint8_t rgb[3 * PIXELS], planes[3][PIXELS];
  fill_bytes(rgb, 3 * PIXELS, 0, 255);
  for (int pass = 0; pass < 4; pass++) kernel(rgb, planes[0], planes[1], planes[2], PIXELS);
  for (int i = 0; i < PIXELS; i++)
    check(within(planes[0][i], 0.299 * rgb[3 * i] + 0.587 * rgb[3 * i + 1] + 0.114 * rgb[3 * i + 2], 1.1));
  return report_integer("rgb-to-ycbcr", hash_bytes(planes, 3 * PIXELS), 0xc193a992);
}
