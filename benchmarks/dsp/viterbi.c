/* Viterbi decoding of a rate-1/2 convolutional code of constraint length 7 from noisy soft symbols. */
#include "../benchmark.h"

#define STATES 64
#define BITS 70
#define TAIL 6

/* What the encoder sends, as 0 or 255, when a 0 enters it in each of the lower states. */
uint8_t sent[2][STATES / 2];
uint8_t from_upper[BITS][STATES];

KERNEL void kernel(const uint8_t *symbols, uint8_t *bits, int count) {
  int metrics[2][STATES];
  int *old = metrics[0], *next = metrics[1];
  for (int state = 0; state < STATES; state++) old[state] = state == 0 ? 0 : 10000;
  for (int t = 0; t < count; t++) {
    for (int s = 0; s < STATES / 2; s++) {
      int cost = (sent[0][s] ^ symbols[2 * t]) + (sent[1][s] ^ symbols[2 * t + 1]);
      int lower = old[s] + cost, upper = old[s + STATES / 2] + 510 - cost;
      next[2 * s] = upper < lower ? upper : lower;
      from_upper[t][2 * s] = upper < lower;
      lower = old[s] + 510 - cost;
      upper = old[s + STATES / 2] + cost;
      next[2 * s + 1] = upper < lower ? upper : lower;
      from_upper[t][2 * s + 1] = upper < lower;
    }
    int *held = old;
    old = next;
    next = held;
  }
  for (int t = count - 1, state = 0; t >= 0; t--) {
    bits[t] = state & 1;
    state = state >> 1 | from_upper[t][state] * (STATES / 2);
  }
}

static int encode(int history, int output) {
  int taps = history & (output == 0 ? 0171 : 0133), parity = 0;
  for (; taps; taps >>= 1) parity ^= taps & 1;
  return parity * 255;
}

int main(void) {
  static uint8_t message[BITS], symbols[2 * BITS], decoded[BITS];
  fill_bytes(message, BITS - TAIL, 0, 1);
  for (int s = 0; s < STATES; s++) sent[s & 1][s / 2] = encode(s & ~1, s & 1);
  for (int t = 0, history = 0; t < BITS; t++) {
    history = (history << 1 | message[t]) & 127;
    for (int output = 0; output < 2; output++) symbols[2 * t + output] = encode(history, output) ^ random_int(0, 140);
  }
  kernel(symbols, decoded, BITS);
  return report_integer("viterbi", hash_bytes(decoded, BITS), hash_bytes(message, BITS));
}
