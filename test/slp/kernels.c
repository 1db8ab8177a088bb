/*
 * Loops for SIMD lanes, each run at several alignments and lengths. The program prints a digest of memory for each,
 * which must be the host's.
 */
#include <stdint.h>
#include <stdio.h>

#define KERNEL __attribute__((noinline, noipa)) static int
#define EACH for (int i = 0; i < n; i++)
#define ON(type, name) KERNEL name(type *restrict out, const type *restrict a, const type *restrict b, int n)

enum { LONGEST = 261, ROOM = 4 * LONGEST + 64 };

ON(uint8_t, byte_sum) { EACH out[i] = a[i] + b[i] + (a[i] >> 3) + (b[i] << 2); return 0; }
ON(uint8_t, byte_extremes) { EACH out[i] = (a[i] < b[i] ? a[i] : b[i]) ^ (a[i] > 99 ? a[i] : 99); return 0; }
ON(uint8_t, byte_letters) { EACH out[i] = a[i] >= 'a' && a[i] <= 'z' ? a[i] - 32 : a[i]; return b[0]; }
ON(int8_t, byte_signs) { EACH out[i] = a[i] <= b[i] ? a[i] - b[i] : (int8_t)i; return 0; }
ON(uint8_t, byte_average) { EACH out[i] = (a[i] + b[i] + 1) >> 1; return 0; }
ON(uint8_t, byte_saturate) { EACH { int sum = a[i] + a[i + 1] + b[i]; out[i] = sum > 255 ? 255 : sum; } return 0; }
ON(uint8_t, byte_distance) { int sum = out[0]; EACH sum += a[i] > b[i] ? a[i] - b[i] : b[i] - a[i]; return sum; }
ON(uint8_t, byte_magnitude) { int sum = out[0]; EACH { int d = a[i] - b[i]; sum += d < 0 ? -d : d; } return sum; }
ON(uint8_t, byte_count) { int count = out[0]; EACH if (a[i] != (b[i] & 0x81)) count++; return count; }
ON(int16_t, short_product) { EACH out[i] = (a[i] * b[i] >> 15) + a[i] * 77; return 0; }
ON(uint16_t, short_high) { EACH out[i] = ((uint32_t)a[i] * b[i] >> 16) + (a[i] < b[i]); return 0; }
ON(int16_t, short_clamp) { EACH { int x = (a[i] >> 1) + (b[i] >> 2); out[i] = x < -900 ? -900 : x; } return 0; }
ON(int16_t, short_dot) { unsigned sum = out[0]; EACH sum += a[i] * b[i] - a[i]; return sum; }
ON(uint32_t, word_mix) { EACH out[i] = ((a[i] ^ (a[i] >> 7)) + (a[i] << 3) - (a[i] & 0x5555)) | i; return b[0]; }
ON(int32_t, word_greatest) { int most = out[0]; EACH if (a[i] > most) most = a[i]; return most ^ b[0]; }
ON(int32_t, word_masked) { EACH if (a[i] & 4) out[i] = b[i] / (a[i] & 12); return 0; }
ON(int32_t, word_reverse) { EACH out[n - 1 - i] = a[i] ^ b[n - i]; return 0; }
ON(uint32_t, word_gather) { EACH out[i] = a[b[i] & 63]; return 0; }
ON(uint32_t, word_scatter) { EACH out[b[i] & 7] += a[i] * 3; return 0; }
ON(uint32_t, word_previous) { uint32_t last = 5; EACH { out[i] = a[i] - last * b[i]; last = a[i]; } return last; }
ON(uint32_t, word_prefix) { uint32_t sum = 1; EACH out[i] = sum = sum * 3 + (a[i] ^ b[i] >> 2); return sum; }
ON(uint8_t, fields) { EACH out[i] = a[3 * i] + 2 * a[3 * i + 1] - a[3 * i + 2] + b[i]; return 0; }
ON(uint16_t, interleave) { EACH { out[2 * i] = a[i] + b[i]; out[2 * i + 1] = a[i] - b[i]; } return 0; }
ON(uint16_t, columns) {
  for (int j = 0; j < n; j++) {
    unsigned sum = 0;
    for (int k = 0; k < (n & 15) + 17; k++) sum = sum * 5 + (unsigned)a[k + j] * b[k];
    out[j] = sum;
  }
  return 0;
}

/* These may overlap. */
KERNEL shifted(uint8_t *out, const uint8_t *a, const uint8_t *b, int n) {
  uint8_t *to = out + (a[0] & 7);
  const uint8_t *from = out + (b[0] & 7);
  EACH if (a[i] & 1) to[i] = from[i] + 1;
  return 0;
}

/* The values are small whole numbers, so fused and unfused sums agree. */
ON(float, single_filter) {
  EACH out[i] = a[i] * 3 - a[i + 1] * 2 + a[i + 2] * 5 - a[i + 3] * 7 + a[i + 4] * b[0] - a[i + 5] * b[1] + a[i + 6] * 9 + a[i + 7] * 4;
  return 0;
}
ON(float, single_horner) { EACH { float x = a[i]; out[i] = -__builtin_fabsf((((x + 1) * x - 2) * x + b[0]) * x - 3) * 2 - x; } return 0; }
ON(float, single_largest) {
  float most = out[0];
  EACH { float size = __builtin_fabsf(a[i] - b[i]); if (size > most) most = size; }
  return (int)most;
}

/* Arrays of known alignment can be loaded in pairs. */
static double left[LONGEST + 1], right[LONGEST + 1], third[LONGEST + 1], fourth[LONGEST + 1], sums[LONGEST + 1];

ON(uint8_t, double_pairs) {
  EACH left[i] = a[i], right[i] = b[i], fourth[i] = out[i];
  EACH sums[i] += left[i] * right[i], third[i] += left[i] * fourth[i];
  return (int)sums[n - 1] + (int)sums[n / 2] + (int)third[n / 3];
}

static union { uint8_t bytes[ROOM]; uint16_t shorts[ROOM / 2]; uint32_t words[ROOM / 4]; float singles[ROOM / 4]; } memory[3], noise[3], whole[3];

static uint32_t digest(uint32_t hash) {
  for (int i = 0; i < ROOM / 4; i++) hash = hash * 31 + (hash >> 20) + memory[0].words[i];
  return hash;
}

static const int LENGTHS[] = {1, 3, 4, 17, 130, 255, 256, LONGEST - 4, LONGEST - 1};

typedef int Kernel(void *out, const void *a, const void *b, int n);

__attribute__((noinline)) static void run(const char *name, Kernel *kernel, int size, const void *contents) {
  uint32_t hash = 0;
  for (int turn = 0; turn < 9; turn++) {
    __builtin_memcpy(memory, contents, sizeof memory);
    uint8_t *out = memory[0].bytes + size * (turn * 3 & 7), *a = memory[1].bytes + size * (turn & 7);
    hash = digest(hash + kernel(out, a, memory[2].bytes + size * ((turn * 5 + 4) & 6), LENGTHS[turn]));
  }
  printf("%s %x\n", name, (unsigned)hash);
}

#define TRY(kernel, type, contents) run(#kernel, (Kernel *)kernel, sizeof(type), contents)

int main(void) {
  uint32_t state = 1;
  for (int i = 0; i < 3 * (ROOM / 4); i++) {
    state = state * 1664525 + 1013904223;
    noise[i % 3].words[i / 3] = state ^ state >> 15;
    whole[i % 3].singles[i / 3] = (int)(state >> 28) - 8;
  }
  TRY(byte_sum, uint8_t, noise);
  TRY(byte_extremes, uint8_t, noise);
  TRY(byte_letters, uint8_t, noise);
  TRY(byte_signs, int8_t, noise);
  TRY(byte_average, uint8_t, noise);
  TRY(byte_saturate, uint8_t, noise);
  TRY(byte_distance, uint8_t, noise);
  TRY(byte_magnitude, uint8_t, noise);
  TRY(byte_count, uint8_t, noise);
  TRY(short_product, int16_t, noise);
  TRY(short_high, uint16_t, noise);
  TRY(short_clamp, int16_t, noise);
  TRY(short_dot, int16_t, noise);
  TRY(word_mix, uint32_t, noise);
  TRY(word_greatest, int32_t, noise);
  TRY(word_masked, int32_t, noise);
  TRY(word_reverse, int32_t, noise);
  TRY(word_gather, uint32_t, noise);
  TRY(word_scatter, uint32_t, noise);
  TRY(word_previous, uint32_t, noise);
  TRY(word_prefix, uint32_t, noise);
  TRY(fields, uint8_t, noise);
  TRY(interleave, uint16_t, noise);
  TRY(columns, uint16_t, noise);
  TRY(shifted, uint8_t, noise);
  TRY(single_filter, float, whole);
  TRY(single_horner, float, whole);
  TRY(single_largest, float, whole);
  TRY(double_pairs, uint8_t, noise);
  return 0;
}
