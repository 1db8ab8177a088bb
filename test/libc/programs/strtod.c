#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "random.h"

static void show_float(const char *text) {
  char *end;
  errno = 0;
  double value = strtod(text, &end);
  printf("%.40s: %a %d %d", text, value, (int)(end - text), errno);
  printf(" %a\n", strtof(text, NULL));
}

static void show_integer(const char *text, int base) {
  char *end;
  errno = 0;
  long long value = strtoll(text, &end, base);
  printf("%s: %lld %d %d", text, value, (int)(end - text), errno);
  errno = 0;
  uintmax_t magnitude = strtoumax(text, &end, base);
  printf(" %ju %d\n", magnitude, errno);
}

/* A tie, decided by a digit far beyond those that are kept. */
static void long_tie(void) {
  static char text[1100] = "9007199254740993.";
  memset(text + 17, '0', 1000);
  show_float(text);
  strcat(text, "1");
  show_float(text);
}

int main(int argc, char **argv) {
  static const char *const FLOATS[] = {
      "", "-", ".", "+.e1", " \t1.", ".5x", "1e", "1e+", "-0", "00.010e+2", "0x", "0x.p1", "0x1.8p1", "0X.Ap-2q",
      "1e23", "inf", "-INFINITY", "infinit", "in", "nan", "nan(", "NAN()",
      "1e309", "1e-400", "1e99999999999999999999", "0e999999",
      "2.4703282292062327e-324", "2.4703282292062328e-324", "1.7976931348623158e308", "1.7976931348623159e308",
      "2.2250738585072011e-308", "0x1p-1074", "0x1p-1075", "0x1.00000000000008p0", "0x1.000000000000081p0",
      "0x1p-99999", "0x1p99999", "16777217", "1.00000005960464477539062500001", "3.4028235677973366e38", "1.2.3"};
  static const char *const INTEGERS[] = {
      "", "+", " -12a", "0x", "0xg", "0X1f", "089", "zz", "-1", "9223372036854775807", "9223372036854775808",
      "-9223372036854775808", "-9223372036854775809", "18446744073709551615", "18446744073709551616",
      "-99999999999999999999"};
  for (size_t i = 0; i < sizeof FLOATS / sizeof *FLOATS; i++) show_float(FLOATS[i]);
  for (size_t i = 0; i < sizeof INTEGERS / sizeof *INTEGERS; i++) {
    show_integer(INTEGERS[i], 0);
    show_integer(INTEGERS[i], i % 2 ? 16 : 36);
  }
  printf("%d %ld %g\n", atoi(" 42x"), atol("-7"), atof("2.5e3"));
  long_tie();
  for (int i = ROUNDS(150); i > 0; i--) {
    char text[80];
    unsigned long long whole = random_bits(), fraction = random_bits();
    whole >>= below(64);
    sprintf(text, "%llu.%llue%d", whole, fraction, i % 2 ? below(60) - 40 : below(680) - 350);
    show_float(text);
  }
  return 0;
}
