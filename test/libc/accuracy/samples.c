/* Usage: samples COUNT FILE. Writes that many samples of each function and format, from the library under test. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "functions.h"

static unsigned long long random_bits(void) {
  static unsigned long long state = 88172645463325252ULL;
  state ^= state << 13;
  state ^= state >> 7;
  return state ^= state << 17;
}

static long double argument(int format, int index, double low, double high) {
  static const int MAX_EXPONENTS[] = {149, 1074, 16445};
  long double fraction = random_bits() * 0x1p-64L, x = low + (high - low) * fraction;
  int reach = index % 4 == 1 ? 12 : MAX_EXPONENTS[format];
  if (index % 2) x = ldexpl(random_bits() & 1 ? fraction : -fraction, (int)(random_bits() % (2 * reach)) - reach);
  return format == FLOAT ? (float)x : format == DOUBLE ? (double)x : x;
}

#define WRAP(name, ...)                                                          \
  static long double call_##name(int format, long double x, long double y) {     \
    if (format == FLOAT) return name##f(__VA_ARGS__);                            \
    return format == DOUBLE ? name(__VA_ARGS__) : name##l(__VA_ARGS__);          \
  }
#define WRAP_UNARY(name, low, high) WRAP(name, x)
#define WRAP_BINARY(name, low, high) WRAP(name, x, y)
UNARY_FUNCTIONS(WRAP_UNARY)
BINARY_FUNCTIONS(WRAP_BINARY)

#define ROW(name, low, high) {call_##name, low, high},
static const struct {
  long double (*call)(int, long double, long double);
  double low, high;
} FUNCTIONS[] = {UNARY_FUNCTIONS(ROW) BINARY_FUNCTIONS(ROW)};

/* Where results cancel or the argument is hard to reduce. Each function is tried at all of them. */
static const double HARD_ARGUMENTS[] = {
    -2.4570247382208006, -2.7476826467274127, -3.14358088834998, -9.999999724426629, 1 + 0x1p-40, 2 - 0x1p-40,
    0x1.921fb54442d18p1, 0x1.6ac5b262ca1ffp849, -745.1, 709.78};

int main(int argc, char **argv) {
  int count = atoi(argv[1]);
  FILE *output = fopen(argv[2], "wb");
  struct sample sample = {0};
  for (; sample.function < sizeof FUNCTIONS / sizeof *FUNCTIONS; sample.function++) {
    double low = FUNCTIONS[sample.function].low, high = FUNCTIONS[sample.function].high;
    for (sample.format = 0; sample.format < FORMATS; sample.format++) {
      for (int i = 0; i < count; i++) {
        sample.x = argument(sample.format, i, low, high);
        int is_hard = sample.format != FLOAT && i < sizeof HARD_ARGUMENTS / sizeof *HARD_ARGUMENTS;
        if (is_hard) sample.x = HARD_ARGUMENTS[i];
        sample.y = argument(sample.format, i / 4, low, high);
        if (i % 4 == 2 && FUNCTIONS[sample.function].call == call_pow) {
          /* A base near 1 to nearly the largest power, which multiplies the error of the logarithm most. */
          static const int LARGEST_LOGARITHMS[] = {80, 690, 11000};
          sample.x = argument(sample.format, 0, 0.98, 1.02);
          sample.y = (float)(LARGEST_LOGARITHMS[sample.format] / (sample.x - 1));
        }
        sample.result = FUNCTIONS[sample.function].call(sample.format, sample.x, sample.y);
        fwrite(&sample, sizeof sample, 1, output);
      }
    }
  }
  return 0;
}
