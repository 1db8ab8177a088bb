/* A cascade of second-order recursive filters in transposed direct form II, each keeping its state in a struct. */
#include "../benchmark.h"

#define SAMPLES 512
#define SECTIONS 4

struct biquad {
  float b0, b1, b2, a1, a2;
  float s1, s2;
};

KERNEL void kernel(struct biquad *sections, int count, float *signal, int samples) {
  for (struct biquad *f = sections; f < sections + count; f++) {
    for (int i = 0; i < samples; i++) {
      float in = signal[i];
      float out = f->b0 * in + f->s1;
      f->s1 = f->b1 * in - f->a1 * out + f->s2;
      f->s2 = f->b2 * in - f->a2 * out;
      signal[i] = out;
    }
  }
}

int main(void) {
  static float signal[SAMPLES];
  struct biquad sections[SECTIONS];
  for (int k = 0; k < SECTIONS; k++) {
    struct biquad low_pass = {0.25f, 0.5f, 0.25f, -0.125f * k, 0.25f, 0, 0};
    sections[k] = low_pass;
  }
  fill_floats(signal, SAMPLES, 0, 1);
  kernel(sections, SECTIONS, signal, SAMPLES);
  return report_float("iir-biquad", sum_floats(signal, SAMPLES), 1.71115564e+03);
}
