/* Four-bit adaptive differential codes, two a byte, back to 16-bit samples, in the manner of IMA ADPCM. */
#include "../benchmark.h"

#define SAMPLES 1000
#define STEPS 89

int step_size[STEPS];

KERNEL void kernel(const uint8_t *codes, int16_t *samples, int count) {
  static const signed char index_change[8] = {-1, -1, -1, -1, 2, 4, 6, 8};
  int value = 0, index = 0;
  for (int i = 0; i < count; i++) {
    int code = i & 1 ? codes[i / 2] >> 4 : codes[i / 2] & 15;
    int step = step_size[index];
    int change = step >> 3;
    if (code & 4) change += step;
    if (code & 2) change += step >> 1;
    if (code & 1) change += step >> 2;
    value += code & 8 ? -change : change;
    if (value > 32767) value = 32767;
    else if (value < -32768) value = -32768;
    index += index_change[code & 7];
    if (index < 0) index = 0;
    if (index >= STEPS) index = STEPS - 1;
    samples[i] = value;
  }
}

static int random_code(void) {
  int size = random_int(0, 4) == 0 ? random_int(4, 7) : random_int(0, 3);
  return size + 8 * random_int(0, 1);
}

int main(void) {
  static uint8_t codes[SAMPLES / 2];
  static int16_t samples[SAMPLES];
  for (int i = 0, scaled = 7 * 256; i < STEPS; i++, scaled += scaled / 10) step_size[i] = scaled >> 8;
  for (int i = 0; i < SAMPLES; i++) codes[i / 2] |= random_code() << (i % 2 * 4);
  for (int pass = 0; pass < 2; pass++) kernel(codes, samples, SAMPLES);
  return report_integer("adpcm-decode", hash_shorts(samples, SAMPLES), 0x9278058a);
}
