/* For each line of a size and three encodings, prints the encodings of the host's results. */
#include <stdio.h>
#include <string.h>
#include <tgmath.h>

static void read_value(void *value, int size) {
  while (size-- > 0) scanf(" %2hhx", (unsigned char *)value + size);
}

static void show(const void *value, int size, int is_nan) {
  if (is_nan) printf("nan");
  while (!is_nan && size-- > 0) printf("%02x", ((const unsigned char *)value)[size]);
  putchar(' ');
}

#define SHOW(type, expression)                                     \
  do {                                                             \
    type result = (expression);                                    \
    show(&result, sizeof result > 8 ? 10 : sizeof result, isnan(result)); \
  } while (0)

#define COMPUTE(type)                                                                                     \
  do {                                                                                                    \
    type a, b, c;                                                                                         \
    long long whole = 0;                                                                                  \
    read_value(&a, size), read_value(&b, size), read_value(&c, size);                                     \
    memcpy(&whole, &c, size < 8 ? size : 8);                                                              \
    SHOW(type, a + b); SHOW(type, a - b); SHOW(type, a * b); SHOW(type, a / b);                           \
    SHOW(type, sqrt(a)); SHOW(type, fma(a, b, c)); SHOW(type, -a); SHOW(type, fabs(a));                   \
    SHOW(type, copysign(a, b)); SHOW(float, a); SHOW(double, a); SHOW(long double, a);                    \
    SHOW(type, whole); SHOW(type, (unsigned long long)whole); SHOW(type, (int)whole); SHOW(type, (unsigned)whole); \
    printf("%d %d %d %d %d ", a == b, a != b, a < b, a <= b, isunordered(a, b));                          \
    printf(fabs(a) < 0x1p63 ? "%lld " : "- ", (long long)a);                                              \
    printf(a > -1 && a < 0x1p64 ? "%llu\n" : "-\n", (unsigned long long)a);                               \
  } while (0)

int main(void) {
  for (int size; scanf("%d", &size) == 1;) {
    if (size == 4) COMPUTE(float);
    else if (size == 8) COMPUTE(double);
    else COMPUTE(long double);
  }
  return 0;
}
