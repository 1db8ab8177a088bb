/* A finite impulse response filter on floats, with eight taps, a number fixed at compile time. */
#include "../benchmark.h"

#define SAMPLES 512
#define TAPS 8

KERNEL void kernel(const float *restrict in, const float *restrict taps, float *restrict out, int samples) {
  for (int i = 0; i < samples; i++) {
    float sum = 0;
    for (int k = 0; k < TAPS; k++) sum += taps[k] * in[i + TAPS - 1 - k];
    out[i] = sum;
  }
}

int main(void) {
  static float in[SAMPLES + TAPS], taps[TAPS], out[SAMPLES];
  double expected = 0;
  fill_floats(in, SAMPLES + TAPS, 0, 1);
  fill_floats(taps, TAPS, 0, 0.25);
  for (int pass = 0; pass < 3; pass++) kernel(in, taps, out, SAMPLES);
  for (int k = 0; k < TAPS; k++) expected += taps[k] * sum_floats(in + TAPS - 1 - k, SAMPLES);
  return report_float("fir-float", sum_floats(out, SAMPLES), expected);
}
