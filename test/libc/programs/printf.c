#define _GNU_SOURCE
#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "random.h"

static const char *random_format(const char *length, const char *letters) {
  static char format[32];
  char *next = format;
  *next++ = '%';
  for (const char *flag = "-+ #0"; *flag; flag++) {
    if (below(4) == 0) *next++ = *flag;
  }
  if (below(2)) next += sprintf(next, "%d", 1 + below(30));
  if (below(3)) next += sprintf(next, ".%d", below(25));
  sprintf(next, "%s%c", length, letters[below((int)strlen(letters))]);
  return format;
}

#define SHOW(length, letters, value)                      \
  do {                                                    \
    const char *format = random_format(length, letters);  \
    printf("%s [", format);                               \
    printf("] %d\n", printf(format, value));              \
  } while (0)

static void fixed_cases(void) {
  static const double VALUES[] = {0, -0.0, 0.5, 1.5, 2.5, 0.125, 0.05, 9.995, 999999.5, 1e-5, 0.0001, 1e23,
                                  DBL_MAX, DBL_MIN, DBL_TRUE_MIN, INFINITY, -INFINITY, NAN};
  for (size_t i = 0; i < sizeof VALUES / sizeof *VALUES; i++) {
    double x = VALUES[i];
    printf("%f %.0f %.2f %e %.0e %g %.17g %#.3G %a %.0a %.3A %08.1F\n", x, x, x, x, x, x, x, x, x, x, x, x);
  }
  printf("%.1080f\n", 0x1.fffffffffffffp-1022);
  printf("[%*d] [%*d] [%.*d] [%.*s] [%5c] [%-5c] %%\n", 5, 1, -5, 2, -1, 0, 2, "abc", 'x', 'y');
  printf("[%.0d] [%#.0o] [%#x] [%p] [%p] [%5ls] [%lc]\n", 0, 0, 0, NULL, (void *)0x1234, L"ab", L'z');
  printf("%d %lld %zu %td %" PRIu64 " %" PRIdMAX "\n", INT_MIN, LLONG_MIN, sizeof(int), (intptr_t)-3,
         UINT64_MAX, INTMAX_MAX);

  char small[5], *allocated;
  int count;
  printf("%d ", snprintf(small, sizeof small, "%s%n", "truncated", &count));
  printf("%s %d %d\n", small, count, snprintf(NULL, 0, "%300d", 1));
  count = asprintf(&allocated, "%s-%03d", "id", 7);
  printf("%d %s\n", count, allocated);
}

int main(int argc, char **argv) {
  fixed_cases();
  for (int i = ROUNDS(100); i > 0; i--) {
    unsigned long long bits = random_bits(), shorter = bits >> below(64);
    double any, decimal = (int)shorter / 1000.0;
    memcpy(&any, &bits, sizeof any);
    SHOW("", "diuoxX", (int)shorter);
    SHOW(i % 2 ? "h" : "hh", "duox", (int)shorter);
    SHOW("ll", "diuoxX", shorter);
    SHOW("", "s", "some text");
    SHOW("", "feEgGaA", any);
    SHOW("l", "feg", decimal);
    SHOW("", "feg", (double)(bits >> 11) / (1ULL << below(62)));
  }
  return 0;
}
