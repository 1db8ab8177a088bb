/* Mix one channel of 16-bit audio into another at a gain, clipping, and count the clipped samples. */
#include "../benchmark.h"

#define SAMPLES 1000

KERNEL int kernel(int16_t *mixed, const int16_t *channel, int gain, unsigned samples) {
  int clipped = 0;
  for (unsigned i = 0; i < samples; i++) {
    int32_t sum = mixed[i] + (channel[i] * gain >> 8);
    if (sum > INT16_MAX) {
      sum = INT16_MAX;
      clipped++;
    } else if (sum < INT16_MIN) {
      sum = INT16_MIN;
      clipped++;
    }
    mixed[i] = (int16_t)sum;
  }
  return clipped;
}

int main(void) {
  static int16_t mixed[SAMPLES], channel[SAMPLES + 4];
  uint32_t hash = 0;
  fill_shorts(channel, SAMPLES + 4, -25000, 25000);
  for (int delay = 0; delay < 4; delay++) hash = mix(hash, kernel(mixed, channel + delay, 200, SAMPLES));
  return report_integer("saturating-mix", mix(hash, hash_shorts(mixed, SAMPLES)), 0x944dc919);
}
