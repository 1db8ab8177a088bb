/* The Adler-32 checksum as it is defined, reducing both sums after every byte. */
#include "../benchmark.h"

#define SIZE 3000
#define MODULUS 65521

KERNEL uint32_t kernel(const uint8_t *data, size_t size) {
  uint32_t low = 1, high = 0;
  for (size_t i = 0; i < size; i++) {
    low = (low + data[i]) % MODULUS;
    high = (high + low) % MODULUS;
  }
  return high << 16 | low;
}

int main(void) {
  static uint8_t data[SIZE];
  uint32_t plain = 1, weighted = SIZE;
  fill_bytes(data, SIZE, 0, 255);
  for (int i = 0; i < SIZE; i++) {
    plain += data[i];
    weighted += data[i] * (SIZE - i);
  }
  return report_integer("adler32", kernel(data, SIZE), weighted % MODULUS << 16 | plain % MODULUS);
}
