/* The Sobel edge detector on an eight-bit image, saturating. */
#include <stdlib.h>

#include "../benchmark.h"

#define WIDTH 160
#define HEIGHT 20

KERNEL void kernel(const uint8_t *in, uint8_t *out, int width, int height) {
  for (int y = 1; y < height - 1; y++) {
    const uint8_t *above = in + (y - 1) * width, *row = above + width, *below = row + width;
    for (int x = 1; x < width - 1; x++) {
      int across = above[x + 1] + 2 * row[x + 1] + below[x + 1] - above[x - 1] - 2 * row[x - 1] - below[x - 1];
      int down = below[x - 1] + 2 * below[x] + below[x + 1] - above[x - 1] - 2 * above[x] - above[x + 1];
      int strength = abs(across) + abs(down);
      out[y * width + x] = strength > 255 ? 255 : strength;
    }
  }
}

int main(void) {
  static uint8_t image[WIDTH * HEIGHT], edges[WIDTH * HEIGHT];
  fill_bytes(image, WIDTH * HEIGHT, 60, 170);
  kernel(image, edges, WIDTH, HEIGHT);
  return report_integer("sobel", hash_bytes(edges, WIDTH * HEIGHT), 0x7022f97b);
}
