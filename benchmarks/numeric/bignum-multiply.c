/* Schoolbook multiplication of two long numbers in 32-bit limbs. */
#include "../benchmark.h"

#define LONG 128
#define SHORT 32

KERNEL void kernel(uint32_t *product, const uint32_t *a, int a_limbs, const uint32_t *b, int b_limbs) {
  for (int j = 0; j < b_limbs; j++) {
    uint64_t carry = 0;
    for (int i = 0; i < a_limbs; i++) {
      carry += (uint64_t)a[i] * b[j] + product[i + j];
      product[i + j] = (uint32_t)carry;
      carry >>= 32;
    }
    product[a_limbs + j] = (uint32_t)carry;
  }
}

/* Modulo 65521, where 2^32 leaves 225. */
static uint32_t residue(const uint32_t *number, int limbs) {
  uint32_t rest = 0;
  while (limbs-- > 0) rest = (rest * 225 + number[limbs] % 65521) % 65521;
  return rest;
}

int main(void) {
  static uint32_t a[LONG], b[SHORT], product[LONG + SHORT];
  for (int i = 0; i < LONG; i++) a[i] = random_bits();
  for (int i = 0; i < SHORT; i++) b[i] = random_bits();
  kernel(product, a, LONG, b, SHORT);
  check(residue(product, LONG + SHORT) == residue(a, LONG) * residue(b, SHORT) % 65521);
  return report_integer("bignum-multiply", hash_ints(product, LONG + SHORT), 0xf2f332f1);
}
