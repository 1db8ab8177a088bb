/* Adaptive differential coding of 16-bit samples to four bits each, in the manner of IMA ADPCM. */
#include "../benchmark.h"

#define SAMPLES 1000
#define STEPS 89

struct coder {
  int predicted, step_index;
};

int step_size[STEPS];
static const int index_change[8] = {-1, -1, -1, -1, 2, 4, 6, 8};

static int clamp(int value, int low, int high) { return value < low ? low : value > high ? high : value; }

KERNEL void kernel(struct coder *state, const int16_t *samples, uint8_t *codes, int count) {
  int predicted = state->predicted, index = state->step_index;
  for (int i = 0; i < count; i++) {
    int step = step_size[index];
    int error = samples[i] - predicted;
    int change = step >> 3, code = 0;
    if (error < 0) {
      code = 8;
      error = -error;
    }
    for (int bit = 4; bit > 0; bit >>= 1, step >>= 1) {
      if (error >= step) {
        code |= bit;
        error -= step;
        change += step;
      }
    }
    predicted = clamp(code & 8 ? predicted - change : predicted + change, -32768, 32767);
    index = clamp(index + index_change[code & 7], 0, STEPS - 1);
    codes[i] = code;
  }
  state->predicted = predicted;
  state->step_index = index;
}

int main(void) {
  static int16_t samples[SAMPLES];
  static uint8_t codes[SAMPLES];
  struct coder state = {0, 0};
  for (int i = 0, scaled = 7 * 256; i < STEPS; i++, scaled += scaled / 10) step_size[i] = scaled >> 8;
  for (int i = 1; i < SAMPLES; i++) samples[i] = samples[i - 1] * 15 / 16 + random_int(-1500, 1500);
  kernel(&state, samples, codes, SAMPLES);
  check(within(state.predicted, samples[SAMPLES - 1], 500));
  return report_integer("adpcm-encode", hash_bytes(codes, SAMPLES), 0xbda44585);
}
