/* Escapes, joined strings, and wide and Unicode literals. */
#include <stddef.h>
#include <stdio.h>

#define SHOW(literal)                                                                      \
  for (unsigned i = 0; i < sizeof literal / sizeof *literal; i++) printf("%x ", literal[i]); \
  putchar('\n')

int main(void) {
  SHOW("\a\b\f\n\r\t\v\\\'\"\?\0001\x41" "B\377\e");
  SHOW(u8"é\u20ac");
  SHOW(u"é\U0001F600");
  SHOW(U"é😀");
  SHOW("narrow" L"\x1234");
  wchar_t exact[2] = L"ab";
  int größe = L'é';
  printf("%d %d %d\n", exact[1], größe, (int)sizeof u'a');
  return 0;
}
