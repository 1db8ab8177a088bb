/* A pointer counts bytes, so it is four times the word address. */
#define PINS (*(volatile unsigned *)(0xffefffffu << 2))
#define MODE (*(volatile unsigned *)(0xfff00000u << 2))

__attribute__((noipa)) static void put(volatile unsigned *port, unsigned value) { *port = value; }

int main(void) {
  MODE = 0xff;
  for (unsigned light = 1; light <= 8; light <<= 1) put(&PINS, light);
  return PINS >> 8;
}
