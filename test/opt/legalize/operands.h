/* Seeded operands that favour the edges, and a digest of the results of each operation. */
#include <stdint.h>
#include <stdio.h>

#ifndef SAMPLES
#define SAMPLES 150
#endif
#define OPAQUE __attribute__((noipa)) static

static uint32_t seed = 2463534242u, digest;

OPAQUE uint32_t next(void) {
  seed ^= seed << 13;
  seed ^= seed >> 17;
  return seed ^= seed << 5;
}

/* Random bits, a few of them, a run of ones, or the complement of such. */
OPAQUE uint64_t pattern(void) {
  uint32_t choice = next();
  uint64_t bits = next();
  bits = bits << 32 | next();
  if (choice & 1) bits = choice & 2 ? ~0ull : 1;
  if (choice & 4) bits >>= choice >> 8 & 63;
  if (choice & 8) bits <<= choice >> 16 & 63;
  return choice & 16 ? ~bits : bits;
}

OPAQUE void note(uint64_t value) {
  digest = (digest ^ (uint32_t)value) * 16777619 + 1;
  digest = (digest ^ digest >> 15 ^ (uint32_t)(value >> 32)) * 16777619;
}

OPAQUE void report(const char *name) {
  printf("%s %x\n", name, (unsigned)digest);
  digest = 0;
}
