/* What every benchmark shares: the mark of the measured function, seeded inputs, checksums and the verdict. */
#ifndef BENCHMARK_H
#define BENCHMARK_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* The measured function may not be inlined, cloned or specialised for its arguments. */
#define KERNEL __attribute__((noinline, noipa))

/* Inputs. One call an expression, because C leaves the order of two open. */

static uint32_t random_state = 2463534242u;
static int failed_checks;

/* Marsaglia's 32-bit xorshift. */
static inline uint32_t random_bits(void) {
  random_state ^= random_state << 13;
  random_state ^= random_state >> 17;
  random_state ^= random_state << 5;
  return random_state;
}

/* From low to high inclusive; the range holds at most 65,536 values. */
static inline int random_int(int low, int high) {
  return low + (int)((random_bits() >> 16) * (uint32_t)(high - low + 1) >> 16);
}

static inline double random_real(double low, double high) {
  return low + (high - low) * ((int)(random_bits() >> 16) * (1.0 / 65536));
}

/* These take arrays of any rank as void *, so `count` is the number of elements in all. */
static inline void fill_doubles(void *array, int count, double low, double high) {
  for (int i = 0; i < count; i++) ((double *)array)[i] = random_real(low, high);
}

static inline void fill_floats(void *array, int count, double low, double high) {
  for (int i = 0; i < count; i++) ((float *)array)[i] = (float)random_real(low, high);
}

static inline void fill_bytes(void *array, int count, int low, int high) {
  for (int i = 0; i < count; i++) ((uint8_t *)array)[i] = (uint8_t)random_int(low, high);
}

static inline void fill_shorts(void *array, int count, int low, int high) {
  for (int i = 0; i < count; i++) ((int16_t *)array)[i] = (int16_t)random_int(low, high);
}

static inline void fill_ints(void *array, int count, int low, int high) {
  for (int i = 0; i < count; i++) ((int32_t *)array)[i] = random_int(low, high);
}

/* Something like prose, in `size` bytes with the terminator. */
static inline void fill_text(char *text, int size) {
  static const char alphabet[] = "eeeeetttaaaoooiiinnnssshhrrddllucmwfgypbvkTA17,.\n           ";
  for (int i = 0; i < size - 1; i++) text[i] = alphabet[random_int(0, (int)sizeof alphabet - 2)];
  text[size - 1] = '\0';
}

/* 0 to count - 1 in a random order. */
static inline void fill_permutation(int *order, int count) {
  for (int i = 0; i < count; i++) {
    int j = random_int(0, i);
    order[i] = i;
    order[i] = order[j];
    order[j] = i;
  }
}

/* Checksums. Each depends on the elements' order, and on neither byte order nor word size. */

static inline double sum_doubles(const void *array, int count) {
  double sum = 0;
  for (int i = 0; i < count; i++) sum += ((const double *)array)[i] * (1 + (i & 15));
  return sum;
}

static inline double sum_floats(const void *array, int count) {
  double sum = 0;
  for (int i = 0; i < count; i++) sum += (double)((const float *)array)[i] * (1 + (i & 15));
  return sum;
}

static inline uint32_t mix(uint32_t hash, uint32_t value) { return hash * 33 + (hash >> 27) + value; }

static inline uint32_t hash_bytes(const void *array, int count) {
  uint32_t hash = 1;
  for (int i = 0; i < count; i++) hash = mix(hash, ((const uint8_t *)array)[i]);
  return hash;
}

static inline uint32_t hash_shorts(const void *array, int count) {
  uint32_t hash = 1;
  for (int i = 0; i < count; i++) hash = mix(hash, ((const uint16_t *)array)[i]);
  return hash;
}

static inline uint32_t hash_ints(const void *array, int count) {
  uint32_t hash = 1;
  for (int i = 0; i < count; i++) hash = mix(hash, ((const uint32_t *)array)[i]);
  return hash;
}

/* The verdict. A report prints one line and returns the exit status. */

/* Records a property of the result that must hold. */
static inline void check(int holds) { failed_checks += !holds; }

/* False for a NaN. */
static inline int within(double value, double expected, double tolerance) {
  return value - expected <= tolerance && expected - value <= tolerance;
}

static inline const char *verdict(void) { return failed_checks ? "WRONG" : "ok"; }

/* The tolerances, and the digits printed, leave room for fused and unfused multiply-adds to differ. */
static inline int report_double(const char *name, double checksum, double expected) {
  check(within(checksum, expected, 1e-10 * (expected < 0 ? -expected : expected)));
  printf("%s: checksum %.6e %s\n", name, checksum, verdict());
  return failed_checks != 0;
}

static inline int report_float(const char *name, double checksum, double expected) {
  check(within(checksum, expected, 5e-6 * (expected < 0 ? -expected : expected)));
  printf("%s: checksum %.3e %s\n", name, checksum, verdict());
  return failed_checks != 0;
}

static inline int report_integer(const char *name, uint32_t checksum, uint32_t expected) {
  check(checksum == expected);
  printf("%s: checksum %08lx %s\n", name, (unsigned long)checksum, verdict());
  return failed_checks != 0;
}

#endif
