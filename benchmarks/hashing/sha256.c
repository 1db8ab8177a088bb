/* The SHA-256 compression function over blocks of sixteen words. */
#include <math.h>

#include "../benchmark.h"

#define BLOCKS 16

uint32_t round_constant[64];

static uint32_t rotate(uint32_t x, int n) { return x >> n | x << (32 - n); }

KERNEL void kernel(uint32_t state[8], const uint32_t *words, int blocks) {
  for (; blocks > 0; blocks--, words += 16) {
    uint32_t w[64];
    uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
    uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
    for (int t = 0; t < 16; t++) w[t] = words[t];
    for (int t = 16; t < 64; t++) {
      uint32_t early = rotate(w[t - 15], 7) ^ rotate(w[t - 15], 18) ^ w[t - 15] >> 3;
      uint32_t late = rotate(w[t - 2], 17) ^ rotate(w[t - 2], 19) ^ w[t - 2] >> 10;
      w[t] = w[t - 16] + early + w[t - 7] + late;
    }
    for (int t = 0; t < 64; t++) {
      uint32_t choice = (e & f) ^ (~e & g), majority = (a & b) ^ (a & c) ^ (b & c);
      uint32_t first = h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + choice + round_constant[t] + w[t];
      uint32_t second = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + majority;
      h = g, g = f, f = e, e = d + first;
      d = c, c = b, b = a, a = first + second;
    }
    state[0] += a, state[1] += b, state[2] += c, state[3] += d;
    state[4] += e, state[5] += f, state[6] += g, state[7] += h;
  }
}

static uint32_t fraction_bits(double x) { return (uint32_t)((x - (int)x) * 4294967296.0); }

/* The constants are the fractions of the first primes' square and cube roots. */
static void derive_constants(uint32_t state[8]) {
  for (int n = 2, found = 0; found < 64; n++) {
    int divisor = 2;
    while (divisor * divisor <= n && n % divisor != 0) divisor++;
    if (divisor * divisor <= n) continue;
    double root = 4;
    for (int step = 0; step < 12; step++) root = (2 * root + n / (root * root)) / 3;
    if (found < 8) state[found] = fraction_bits(sqrt(n));
    round_constant[found++] = fraction_bits(root);
  }
}

int main(void) {
  static const uint32_t padded_abc[16] = {0x61626380, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 24};
  static uint32_t words[16 * BLOCKS];
  uint32_t state[8];
  derive_constants(state);
  kernel(state, padded_abc, 1);
  check(state[0] == 0xba7816bf && state[7] == 0xf20015ad);
  for (int i = 0; i < 16 * BLOCKS; i++) words[i] = random_bits();
  kernel(state, words, BLOCKS);
  return report_integer("sha256", hash_ints(state, 8), 0x13444d43);
}
