/* Run-length encoding of bytes as pairs of a count and a value. */
#include "../benchmark.h"

#define SIZE 3000

KERNEL int kernel(const uint8_t *in, int size, uint8_t *out) {
  int length = 0, run = 1;
  for (int i = 1; i < size; i++) {
    if (in[i] == in[i - 1] && run < 255) {
      run++;
    } else {
      out[length++] = run;
      out[length++] = in[i - 1];
      run = 1;
    }
  }
  out[length++] = run;
  out[length++] = in[size - 1];
  return length;
}

int main(void) {
  static uint8_t data[SIZE], packed[2 * SIZE];
  int at = 0;
  for (int i = 1; i < SIZE; i++) data[i] = random_int(0, 4) == 0 ? random_int(0, 255) : data[i - 1];
  int length = kernel(data, SIZE, packed);
  for (int i = 0; i < length; i += 2)
    for (int run = packed[i]; run > 0; run--) check(at < SIZE && data[at++] == packed[i + 1]);
  check(at == SIZE);
  return report_integer("run-length", hash_bytes(packed, length), 0x1caf4ef0);
}
