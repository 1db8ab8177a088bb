/* Variadic arguments of every kind, past the registers and through a copied va_list. */
#include <stdarg.h>
#include <stdio.h>

struct pair { float x, y; };
struct triple { char c[11]; };

static void show(const char *kinds, va_list list) {
  for (; *kinds; kinds++) switch (*kinds) {
    case 'i': printf("%d ", va_arg(list, int)); break;
    case 'l': printf("%lld ", va_arg(list, long long)); break;
    case 'd': printf("%g ", va_arg(list, double)); break;
    case 'L': printf("%Lg ", va_arg(list, long double)); break;
    case 's': printf("%s ", va_arg(list, char *)); break;
    case 'p': printf("%g ", va_arg(list, struct pair).y); break;
    case 't': { struct triple t = va_arg(list, struct triple); printf("%s ", t.c); }
    }
  putchar('\n');
}

static void twice(const char *kinds, ...) {
  va_list list, copy;
  va_start(list, kinds);
  va_copy(copy, list);
  show(kinds, list);
  show(kinds, copy);
  va_end(copy);
  va_end(list);
}

int main(void) {
  struct pair p = {1, 2};
  struct triple t = {"0123456789"};
  twice("iLdplstiLd", (char)-1, 2.5L, 3.5f, p, -5LL << 32, "six", t, (unsigned short)-1, 9.0L, 10.0);
  return 0;
}
