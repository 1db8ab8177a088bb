/* Base64 encoding of whole groups of three bytes. */
#include <string.h>

#include "../benchmark.h"

#define SIZE 1500

KERNEL void kernel(const uint8_t *in, size_t size, char *out) {
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  for (size_t i = 0; i + 2 < size; i += 3) {
    uint32_t group = (uint32_t)in[i] << 16 | in[i + 1] << 8 | in[i + 2];
    *out++ = digits[group >> 18];
    *out++ = digits[group >> 12 & 63];
    *out++ = digits[group >> 6 & 63];
    *out++ = digits[group & 63];
  }
  *out = '\0';
}

int main(void) {
  static uint8_t data[SIZE];
  static char text[SIZE / 3 * 4 + 1];
  kernel((const uint8_t *)"foobar", 6, text);
  check(strcmp(text, "Zm9vYmFy") == 0);
  fill_bytes(data, SIZE, 0, 255);
  for (int pass = 0; pass < 3; pass++) kernel(data, SIZE, text);
  return report_integer("base64", hash_bytes(text, sizeof text), 0x7612b651);
}
