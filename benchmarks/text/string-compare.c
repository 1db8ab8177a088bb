/* Compare two strings that share a long prefix, as strcmp does. */
#include "../benchmark.h"

#define SIZE 800

KERNEL int kernel(const char *a, const char *b) {
  while (*a != '\0' && *a == *b) {
    a++;
    b++;
  }
  return (unsigned char)*a - (unsigned char)*b;
}

int main(void) {
  static char a[SIZE], b[SIZE];
  uint32_t hash = 0, expected = 0;
  fill_text(a, SIZE);
  for (int i = 0; i < SIZE; i++) b[i] = a[i];
  check(kernel(a, b) == 0);
  for (int place = SIZE - 2; place > 100; place -= 67) {
    b[place] = (char)random_int('{', '~');
    hash = mix(hash, kernel(a, b));
    expected = mix(expected, a[place] - b[place]);
  }
  return report_integer("string-compare", hash, expected);
}
