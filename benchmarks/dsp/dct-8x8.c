/* The two-dimensional cosine transform of 8 by 8 blocks in fixed point, split into even and odd halves. */
#include "../benchmark.h"

#define BLOCKS 24

/* Ck is 2048 cos(k pi / 16), rounded. */
enum { C1 = 2009, C2 = 1892, C3 = 1703, C4 = 1448, C5 = 1138, C6 = 784, C7 = 400 };

static int16_t descale(int32_t value) { return (int16_t)((value + 2048) >> 12); }

/* Transforms each row, and writes it as a column. */
static void transform_rows(const int16_t *in, int16_t *out) {
  for (int row = 0; row < 8; row++, in += 8, out++) {
    int32_t s0 = in[0] + in[7], s1 = in[1] + in[6], s2 = in[2] + in[5], s3 = in[3] + in[4];
    int32_t d0 = in[0] - in[7], d1 = in[1] - in[6], d2 = in[2] - in[5], d3 = in[3] - in[4];
    out[0] = descale(C4 * (s0 + s1 + s2 + s3));
    out[16] = descale(C2 * (s0 - s3) + C6 * (s1 - s2));
    out[32] = descale(C4 * (s0 - s1 - s2 + s3));
    out[48] = descale(C6 * (s0 - s3) - C2 * (s1 - s2));
    out[8] = descale(C1 * d0 + C3 * d1 + C5 * d2 + C7 * d3);
    out[24] = descale(C3 * d0 - C7 * d1 - C1 * d2 - C5 * d3);
    out[40] = descale(C5 * d0 - C1 * d1 + C7 * d2 + C3 * d3);
    out[56] = descale(C7 * d0 - C5 * d1 + C3 * d2 - C1 * d3);
  }
}

KERNEL void kernel(int16_t *blocks, int count) {
  int16_t transposed[64];
  for (int block = 0; block < count; block++) {
    transform_rows(blocks + 64 * block, transposed);
    transform_rows(transposed, blocks + 64 * block);
  }
}

static double energy(const int16_t *samples) {
  int32_t sum = 0;
  for (int i = 0; i < 64 * BLOCKS; i++) sum += samples[i] * samples[i];
  return sum;
}

int main(void) {
  static int16_t blocks[64 * BLOCKS];
  fill_shorts(blocks, 64 * BLOCKS, -128, 127);
  double before = energy(blocks);
  kernel(blocks, BLOCKS);
  check(within(energy(blocks), before, before / 500));
  return report_integer("dct-8x8", hash_shorts(blocks, 64 * BLOCKS), 0x386b18df);
}
