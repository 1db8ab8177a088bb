/* The CRC-32 of Ethernet and zip, a byte at a time from a table. */
#include "../benchmark.h"

#define SIZE 1000

uint32_t table[256];

KERNEL uint32_t kernel(uint32_t crc, const uint8_t *data, size_t size) {
  crc = ~crc;
  while (size--) crc = table[(crc ^ *data++) & 0xff] ^ crc >> 8;
  return ~crc;
}

int main(void) {
  static uint8_t data[SIZE];
  uint32_t crc = 0;
  for (uint32_t byte = 0; byte < 256; byte++) {
    table[byte] = byte;
    for (int bit = 0; bit < 8; bit++) table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? 0xedb88320 : 0);
  }
  check(kernel(0, (const uint8_t *)"123456789", 9) == 0xcbf43926);
  fill_bytes(data, SIZE, 0, 255);
  for (int pass = 0; pass < 5; pass++) crc = kernel(crc, data, SIZE);
  return report_integer("crc32", crc, 0xb832d255);
}
