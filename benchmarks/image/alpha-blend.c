/* Blend one row of eight-bit pixels over another, each by its own opacity. */
#include "../benchmark.h"

#define PIXELS 800

KERNEL void kernel(uint8_t *restrict under, const uint8_t *restrict over, const uint8_t *restrict alpha, int count) {
  for (int i = 0; i < count; i++) under[i] = (over[i] * alpha[i] + under[i] * (255 - alpha[i]) + 127) / 255;
}

int main(void) {
  static uint8_t under[PIXELS], over[PIXELS], alpha[PIXELS];
  fill_bytes(under, PIXELS, 0, 255);
  fill_bytes(alpha, PIXELS, 0, 255);
  for (int layer = 0; layer < 4; layer++) {
    fill_bytes(over, PIXELS, 0, 255);
    kernel(under, over, alpha, PIXELS);
  }
  return report_integer("alpha-blend", hash_bytes(under, PIXELS), 0xb33584f8);
}
