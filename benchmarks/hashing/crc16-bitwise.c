/* The CCITT CRC-16, a bit at a time with no table. */
#include "../benchmark.h"

#define SIZE 700

KERNEL uint16_t kernel(const uint8_t *data, int size) {
  uint16_t crc = 0xffff;
  for (int i = 0; i < size; i++) {
    crc ^= data[i] << 8;
    for (int bit = 0; bit < 8; bit++) {
      if (crc & 0x8000) crc = crc << 1 ^ 0x1021;
      else crc <<= 1;
    }
  }
  return crc;
}

int main(void) {
  static uint8_t data[SIZE];
  check(kernel((const uint8_t *)"123456789", 9) == 0x29b1);
  fill_bytes(data, SIZE, 0, 255);
  return report_integer("crc16-bitwise", kernel(data, SIZE), 0x0000c1a0);
}
