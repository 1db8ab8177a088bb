/* Floyd-Steinberg dithering of a grey image to black and white. */
#include "../benchmark.h"

#define WIDTH 200
#define HEIGHT 12

short grey[HEIGHT + 1][WIDTH + 2];
unsigned char dots[HEIGHT][WIDTH];

KERNEL void kernel(void) {
  for (int y = 0; y < HEIGHT; y++) {
    for (int x = 1; x <= WIDTH; x++) {
      int white = grey[y][x] >= 128;
      int error = white ? grey[y][x] - 255 : grey[y][x];
      dots[y][x - 1] = white;
      grey[y][x + 1] += error * 7 / 16;
      grey[y + 1][x - 1] += error * 3 / 16;
      grey[y + 1][x] += error * 5 / 16;
      grey[y + 1][x + 1] += error / 16;
    }
  }
}

int main(void) {
  fill_shorts(grey, (HEIGHT + 1) * (WIDTH + 2), 0, 255);
  kernel();
  return report_integer("dither", hash_bytes(dots, WIDTH * HEIGHT), 0x049fccd7);
}
