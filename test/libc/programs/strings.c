#define _GNU_SOURCE
#include <ctype.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

#include "random.h"

#define SIGN(value) printf("%s: %d\n", #value, ((value) > 0) - ((value) < 0))
#define TEXT(value) do { const char *text = (value); printf("%s: %s\n", #value, text ? text : "null"); } while (0)
#define NUMBER(value) printf("%s: %d\n", #value, (int)(value))

/* Every pair of alignments and every kind of overlap. */
static void blocks(int rounds) {
  static _Alignas(16) unsigned char area[160];
  unsigned hash = 0;
  for (int round = 0; round < rounds; round++) {
    for (int i = 0; i < 160; i++) area[i] = (unsigned char)(i * 7 % 255 + 1);
    int to = below(24), from = below(24), length = below(56);
    memmove(area + to, area + from, length);
    memcpy(area + 80 + from, area + to, length);
    area[80 + from + below(56)] ^= 0x80;
    int order = memcmp(area + 80 + from, area + to, length);
    memset(area + to + length, round % 3 ? 0 : 0x1ab, from + 1);
    area[159] = 0;
    hash = hash * 31 + (order > 0) - (order < 0) + (unsigned)strlen((char *)area + from);
    for (int i = 0; i < 160; i += 4) hash = hash * 31 + *(unsigned *)(area + i);
    if (round % 50 == 49) printf("%x\n", hash);
  }
}

static void classes(void) {
  int (*const TESTS[])(int) = {isalnum, isalpha, isblank, iscntrl, isdigit, isgraph,
                               islower, isprint, ispunct, isspace, isupper, isxdigit};
  for (int c = -1; c < 256; c++) {
    int bits = 0;
    for (int i = 0; i < 12; i++) bits = 2 * bits + (TESTS[i](c) != 0);
    printf("%x:%d ", bits, toupper(c) - tolower(c));
  }
}

int main(int argc, char **argv) {
  char buffer[32], *rest;
  wchar_t wide[16];
  blocks(ROUNDS(600));
  classes();
  SIGN(strcmp("a", "\xe9")); SIGN(strcmp("ab", "a")); SIGN(strncmp("abc", "abd", 2)); SIGN(strcasecmp("Ab", "aC"));
  SIGN(strncasecmp("ABx", "aby", 2)); SIGN(strcoll("a", "B")); SIGN(wcscmp(L"ab", L"ac")); SIGN(iswalpha(L'q'));
  TEXT(strchr("hello", 'l')); TEXT(strchr("hello", 0)); TEXT(strrchr("hello", 'l')); TEXT(strrchr("hello", 'x'));
  TEXT(strstr("aaab", "aab")); TEXT(strstr("abc", "")); TEXT(strstr("ab", "abc")); TEXT(strpbrk("hello", "ol"));
  TEXT(memchr("a\0b", 'b', 3)); TEXT(strndup("abcdef", 3)); TEXT(strdup("copy"));
  TEXT(strcpy(buffer, "overwritten")); TEXT(strncpy(buffer, "ab", 4) + 4); TEXT(strncat(buffer, "cdef", 2));
  TEXT(strcat(buffer, ",,x y")); NUMBER(stpcpy(buffer + 16, "abc") - buffer);
  TEXT(strtok(buffer, ",")); TEXT(strtok(NULL, ", ")); TEXT(strtok(NULL, ",")); TEXT(strtok(NULL, ","));
  rest = strcpy(buffer, "a::b");
  TEXT(strsep(&rest, ":")); TEXT(strsep(&rest, ":")); TEXT(strsep(&rest, ":")); TEXT(strsep(&rest, ":"));
  NUMBER(strspn("aabc", "ab")); NUMBER(strcspn("aabc", "cx")); NUMBER(strnlen("abc", 2)); NUMBER(ffs(40));
  NUMBER(mbstowcs(wide, "wide", 16)); NUMBER(wcslen(wcscat(wide, L"ned"))); NUMBER(wcsrchr(wide, L'e') - wide);
  NUMBER(wcsstr(wide, L"en") - wide); NUMBER(wcstombs(buffer, wide, 32)); TEXT(buffer); NUMBER(wctomb(buffer, 0x20ac));
  TEXT(setlocale(LC_ALL, "C")); TEXT(setlocale(LC_ALL, "none")); TEXT(localeconv()->decimal_point);
  return 0;
}
