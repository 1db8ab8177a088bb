/* A least-mean-squares adaptive filter that learns an unknown system's response. */
#include "../benchmark.h"

#define SAMPLES 100
#define TAPS 48

KERNEL void kernel(const double *in, const double *wanted, double *weights, int samples, int taps, double rate) {
  for (int i = 0; i < samples; i++) {
    double estimate = 0;
    for (int k = 0; k < taps; k++) estimate += weights[k] * in[i + k];
    double correction = rate * (wanted[i] - estimate);
    for (int k = 0; k < taps; k++) weights[k] += correction * in[i + k];
  }
}

int main(void) {
  static double in[SAMPLES + TAPS], wanted[SAMPLES], weights[TAPS];
  fill_doubles(in, SAMPLES + TAPS, -1, 1);
  for (int i = 0; i < SAMPLES; i++) wanted[i] = 0.8 * in[i + 5] + 0.4 * in[i + 20];
  kernel(in, wanted, weights, SAMPLES, TAPS, 0.05);
  check(within(weights[5], 0.8, 0.2) && within(weights[20], 0.4, 0.2));
  return report_double("lms", sum_doubles(weights, TAPS), 5.785587570040e+00);
}
