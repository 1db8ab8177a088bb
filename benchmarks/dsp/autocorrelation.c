/* The first autocorrelation lags of a frame of speech, as linear prediction needs them, summed in 64 bits. */
#include "../benchmark.h"

#define SAMPLES 480
#define LAGS 13

KERNEL void kernel(const int16_t *signal, int samples, int64_t *correlation, int lags) {
  for (int lag = 0; lag < lags; lag++) {
    correlation[lag] = 0;
    for (int i = lag; i < samples; i++) correlation[lag] += (int32_t)signal[i] * signal[i - lag];
  }
}

int main(void) {
  static int16_t signal[SAMPLES];
  int64_t correlation[LAGS];
  uint32_t hash = 0;
  fill_shorts(signal, SAMPLES, -30000, 30000);
  kernel(signal, SAMPLES, correlation, LAGS);
  for (int lag = 0; lag < LAGS; lag++) {
    check(correlation[lag] <= correlation[0] && -correlation[lag] <= correlation[0]);
    hash = mix(mix(hash, (uint32_t)correlation[lag]), (uint32_t)((uint64_t)correlation[lag] >> 32));
  }
  return report_integer("autocorrelation", hash, 0x05f51b0e);
}
