/* Full search for a 16 by 16 block in a reference frame, by the sum of absolute differences. */
#include <stdlib.h>

#include "../benchmark.h"

#define BLOCK 16
#define RANGE 7
#define STRIDE 32

KERNEL int kernel(const uint8_t *block, const uint8_t *frame, int stride) {
  int best = 0, least = 1 << 30;
  for (int dy = 0; dy < RANGE; dy++) {
    for (int dx = 0; dx < RANGE; dx++) {
      const uint8_t *candidate = frame + dy * stride + dx;
      int distance = 0;
      for (int y = 0; y < BLOCK; y++)
        for (int x = 0; x < BLOCK; x++) distance += abs(block[y * BLOCK + x] - candidate[y * stride + x]);
      if (distance < least) {
        least = distance;
        best = dy * RANGE + dx;
      }
    }
  }
  return least * RANGE * RANGE + best;
}

int main(void) {
  static uint8_t frame[(BLOCK + RANGE) * STRIDE], block[BLOCK * BLOCK];
  const int dx = 2, dy = 5;
  int noise = 0;
  fill_bytes(frame, sizeof frame, 0, 240);
  fill_bytes(block, sizeof block, 0, 15);
  for (int i = 0; i < BLOCK * BLOCK; i++) {
    noise += block[i];
    block[i] += frame[(i / BLOCK + dy) * STRIDE + i % BLOCK + dx];
  }
  return report_integer("motion-search", kernel(block, frame, STRIDE), (noise * RANGE + dy) * RANGE + dx);
}
