/* A finite impulse response filter of 32 taps on 16-bit samples, in Q15. */
#include "../benchmark.h"

#define SAMPLES 256
#define TAPS 32

KERNEL void kernel(const int16_t *in, const int16_t *taps, int16_t *out, int samples, int tap_count) {
  for (int i = 0; i < samples; i++) {
    int32_t sum = 0;
    for (int k = 0; k < tap_count; k++) sum += in[i + k] * taps[k];
    out[i] = (int16_t)(sum >> 15);
  }
}

int main(void) {
  static int16_t in[SAMPLES + TAPS], taps[TAPS], out[SAMPLES];
  fill_shorts(in, SAMPLES + TAPS, -20000, 20000);
  fill_shorts(taps, TAPS, -1000, 1000);
  kernel(in, taps, out, SAMPLES, TAPS);
  return report_integer("fir-fixed", hash_shorts(out, SAMPLES), 0xa1a7bc07);
}
