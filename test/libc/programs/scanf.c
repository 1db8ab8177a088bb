/* Standard input is this file. */
#include <stdio.h>
#include <string.h>

#define SCAN(text, format, ...) printf("\n%s | %s: %d ", text, format, sscanf(text, format, __VA_ARGS__))

int main(void) {
  int a = 0, b = 0, c = 0;
  char word[32] = "", other[32] = "";
  SCAN("12 -0x1f 017", "%d%i%i", &a, &b, &c), printf("%d %d %d", a, b, c);
  SCAN("123456", "%2d%*1d%x%n", &a, &b, &c), printf("%d %d %d", a, b, c);
  SCAN("", "%d", &a), SCAN("  ", " %d", &a), SCAN("x", "%d", &a), SCAN("-", "%d", &a), SCAN("1", "%d,%d", &a, &b);
  SCAN("1;2", "%d,%d", &a, &b), SCAN("5 % 6", "%d%%%d", &a, &b), printf("%d %d", a, b);
  SCAN(" hello world", "%3s%s", word, other), printf("%s %s", word, other);
  SCAN("ab-]cd9,x", "%[]a-c-]%[^,]", word, other), printf("%s %s", word, other);
  SCAN("9", "%[a-z]", word), SCAN(" xyz", "%c%2c", word, other), printf("%s %s", word, other);

  signed char tiny[2] = {0, 9};
  short small[2] = {0, 9};
  long long big;
  void *pointer;
  SCAN("-3 -4 -5000000000 0x10", "%hhd%hd%lld%p", tiny, small, &big, &pointer);
  printf("%d %d %d %d %lld %p", tiny[0], tiny[1], small[0], small[1], big, pointer);

  float single;
  double x, y;
  SCAN("0.1 -1e-3,0x1.8p1", "%f%lg,%la", &single, &x, &y), printf("%a %a %a", single, x, y);
  SCAN("3.14159inf", "%4lf%*d%lf", &x, &y), printf("%g %g\n", x, y);

  char line[200];
  printf("%d ", scanf("/* %s %[a-z]", word, other));
  printf("%s %s %d ", word, other, getchar());
  ungetc('!', stdin);
  fputs(fgets(line, sizeof line, stdin), stdout);
  for (a = 0; scanf("%199s", line) == 1; a += (int)strlen(line)) continue;
  printf("%d %d\n", a, feof(stdin));
  return 0;
}
