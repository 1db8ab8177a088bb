#include <stdarg.h>

#include "operands.h"

#define TRY(type, expression)             \
  for (int i = 0; i < SAMPLES; i++) {     \
    type a = pattern(), b = pattern();    \
    note(expression);                     \
  }                                       \
  report(#type " " #expression)

OPAQUE uint64_t mixed(int count, ...) {
  va_list arguments;
  va_start(arguments, count);
  uint64_t sum = va_arg(arguments, uint64_t);
  sum = 3 * sum + va_arg(arguments, int);
  sum = 5 * sum + va_arg(arguments, uint64_t);
  va_end(arguments);
  return sum;
}

OPAQUE int dense(uint64_t value) {
  switch (value) {
    case 0xfffffffe: return next() & 3;
    case 0xffffffff: return next() & 7;
    case 0x100000000: return next() & 15;
    case 0x100000001: return next() & 31;
    case 0x100000002: return next() & 63;
    case 0x100000003: return next() & 127;
    default: return -1;
  }
}

OPAQUE uint64_t atomically(uint64_t a, uint64_t b) {
  uint64_t cell = a, expected = b & 1 ? a : b;
  uint8_t bytes[2] = {a, b};
  note(__atomic_compare_exchange_n(&cell, &expected, ~b, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST));
  note(__atomic_fetch_add(&bytes[0], b, __ATOMIC_SEQ_CST) + __atomic_exchange_n(&bytes[1], a, __ATOMIC_SEQ_CST));
  return cell + expected + bytes[0] + 256 * bytes[1];
}

int main(void) {
  TRY(uint64_t, (a + b) ^ 3 * (a - b));
  TRY(uint64_t, a * b);
  TRY(int32_t, (int64_t)a * b);
  TRY(uint32_t, (uint64_t)a * b);
  TRY(uint64_t, b ? a / b + 7 * (a % b) : 0);
  TRY(int64_t, b && b != -1 ? a / b + 7ull * (a % b) : 0);
  TRY(uint32_t, b ? a / b + 7 * (a % b) : 0);
  TRY(int32_t, b && b != -1 ? a / b + 7u * (a % b) : 0);
  TRY(uint64_t, a / 7 + b % 1000000007);
  TRY(int64_t, a / 7 + b % 1000000007);
  TRY(uint64_t, (a << (b & 63)) + (a >> (b >> 6 & 63)));
  TRY(int64_t, a >> (b & 63));
  TRY(int64_t, (a >> 1) ^ (a >> 32) ^ (b >> 45) ^ (uint64_t)b << 32 ^ (uint64_t)a << 3 ^ (uint64_t)a >> 63);
  TRY(uint32_t, (a << (b & 31)) + (a >> (b >> 5 & 31)) + ((int32_t)a >> (b >> 10 & 31)) + (a >> 1));
  TRY(int64_t, (a < b) + 2 * (a <= b) + 4 * (a == b));
  TRY(uint64_t, (a < b) + 2 * (a <= b) + 4 * (a != b));
  TRY(int32_t, (a < b) + 2 * (a <= b) + 4 * (a == b) + 8 * ((uint32_t)a < b) + 16 * ((uint32_t)a <= b));
  TRY(int64_t, a < b ? next() : a == b ? 1 : (uint64_t)a <= (uint64_t)b ? next() + 1 : 2);
  TRY(int64_t, (int8_t)a + 3ll * (int16_t)b);
  TRY(uint64_t, __builtin_popcountll(a) + 100 * (b ? __builtin_clzll(b) + 100 * __builtin_ctzll(b) : 0));
  TRY(uint32_t, __builtin_popcount(a) + 100 * (b ? __builtin_clz(b) + 100 * __builtin_ctz(b) : 0));
  TRY(uint64_t, __builtin_bswap64(a) + __builtin_bswap32(b));
  TRY(uint64_t, mixed(3, a, (int)b, b));
  TRY(uint64_t, dense(0xfffffffd + (a & 7) + (b & 0x100000000)));
  TRY(uint64_t, atomically(a, b));
}
