/* In the "C" locale a character is one byte, and only ASCII has wide forms. */
#include <errno.h>
#include <stdlib.h>
#include <wchar.h>

#define INVALID ((size_t)-1)
#define INCOMPLETE ((size_t)-2)

static int is_valid(unsigned c) {
  if (c > 127) errno = EILSEQ;
  return c <= 127;
}

wint_t btowc(int c) { return (unsigned)c <= 127 ? (wint_t)c : WEOF; }

int wctob(wint_t c) { return c <= 127 ? (int)c : -1; }

int mbsinit(const mbstate_t *state) { return 1; }

size_t mbrtowc(wchar_t *wide, const char *text, size_t limit, mbstate_t *state) {
  if (!text) return 0;
  if (limit == 0) return INCOMPLETE;
  if (!is_valid((unsigned char)*text)) return INVALID;
  if (wide) *wide = *text;
  return *text != 0;
}

size_t mbrlen(const char *text, size_t limit, mbstate_t *state) { return mbrtowc(NULL, text, limit, state); }

size_t wcrtomb(char *text, wchar_t wide, mbstate_t *state) {
  if (text && !is_valid(wide)) return INVALID;
  if (text) *text = (char)wide;
  return 1;
}

int mbtowc(wchar_t *wide, const char *text, size_t limit) {
  size_t length = mbrtowc(wide, text, limit, NULL);
  return length == INCOMPLETE ? -1 : (int)length;
}

int mblen(const char *text, size_t limit) { return mbtowc(NULL, text, limit); }

int wctomb(char *text, wchar_t wide) { return text ? (int)wcrtomb(text, wide, NULL) : 0; }

size_t mbstowcs(wchar_t *to, const char *from, size_t limit) {
  for (size_t i = 0;; i++) {
    if (to && i == limit) return i;
    if (!is_valid((unsigned char)from[i])) return INVALID;
    if (to) to[i] = from[i];
    if (!from[i]) return i;
  }
}

size_t wcstombs(char *to, const wchar_t *from, size_t limit) {
  for (size_t i = 0;; i++) {
    if (to && i == limit) return i;
    if (!is_valid(from[i])) return INVALID;
    if (to) to[i] = (char)from[i];
    if (!from[i]) return i;
  }
}
