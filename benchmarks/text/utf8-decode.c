/* Decode well-formed UTF-8 of one to three bytes a character. */
#include "../benchmark.h"

#define CHARACTERS 1000

KERNEL int kernel(const uint8_t *in, const uint8_t *end, uint32_t *out) {
  int count = 0;
  while (in < end) {
    uint32_t lead = *in++;
    if (lead < 0x80) {
      out[count++] = lead;
    } else if (lead < 0xe0) {
      out[count++] = (lead & 0x1f) << 6 | (in[0] & 0x3f);
      in += 1;
    } else {
      out[count++] = (lead & 0x0f) << 12 | (in[0] & 0x3f) << 6 | (in[1] & 0x3f);
      in += 2;
    }
  }
  return count;
}

int main(void) {
  static uint32_t original[CHARACTERS], decoded[CHARACTERS];
  static uint8_t bytes[3 * CHARACTERS];
  uint8_t *end = bytes;
  for (int i = 0; i < CHARACTERS; i++) {
    int kind = random_int(0, 9);
    int c = kind < 7 ? random_int(32, 126) : kind < 9 ? random_int(0x80, 0x7ff) : random_int(0x800, 0xd7ff);
    original[i] = c;
    if (c >= 0x800) *end++ = 0xe0 + c / 4096;
    if (c >= 0x80) *end++ = (c < 0x800 ? 0xc0 : 0x80) + c / 64 % 64;
    *end++ = c < 0x80 ? c : 0x80 + c % 64;
  }
  for (int pass = 0; pass < 3; pass++) check(kernel(bytes, end, decoded) == CHARACTERS);
  return report_integer("utf8-decode", hash_ints(decoded, CHARACTERS), hash_ints(original, CHARACTERS));
}
