#include <string.h>
#include <wchar.h>

size_t wcslen(const wchar_t *text) {
  size_t length = 0;
  while (text[length]) length++;
  return length;
}

wchar_t *wcscpy(wchar_t *to, const wchar_t *from) { return wmemcpy(to, from, wcslen(from) + 1); }

wchar_t *wcsncpy(wchar_t *to, const wchar_t *from, size_t size) {
  for (size_t i = 0; i < size; i++) to[i] = *from ? *from++ : 0;
  return to;
}

wchar_t *wcscat(wchar_t *to, const wchar_t *from) { return wcsncat(to, from, (size_t)-1); }

wchar_t *wcsncat(wchar_t *to, const wchar_t *from, size_t limit) {
  wchar_t *end = to + wcslen(to);
  for (; limit > 0 && *from; limit--) *end++ = *from++;
  *end = 0;
  return to;
}

int wcscmp(const wchar_t *a, const wchar_t *b) { return wcsncmp(a, b, (size_t)-1); }

int wcsncmp(const wchar_t *a, const wchar_t *b, size_t limit) {
  for (; limit > 0; limit--, a++, b++) {
    if (!*a || *a != *b) return (*a > *b) - (*a < *b);
  }
  return 0;
}

wchar_t *wcschr(const wchar_t *text, wchar_t wanted) { return wmemchr(text, wanted, wcslen(text) + 1); }

wchar_t *wcsrchr(const wchar_t *text, wchar_t wanted) {
  for (size_t i = wcslen(text) + 1; i-- > 0;) {
    if (text[i] == wanted) return (wchar_t *)text + i;
  }
  return NULL;
}

wchar_t *wcsstr(const wchar_t *text, const wchar_t *wanted) {
  for (size_t length = wcslen(wanted); wcsncmp(text, wanted, length) != 0; text++) {
    if (!*text) return NULL;
  }
  return (wchar_t *)text;
}

wchar_t *wmemcpy(wchar_t *to, const wchar_t *from, size_t count) { return memcpy(to, from, count * sizeof *to); }

wchar_t *wmemmove(wchar_t *to, const wchar_t *from, size_t count) { return memmove(to, from, count * sizeof *to); }

wchar_t *wmemset(wchar_t *to, wchar_t value, size_t count) {
  for (size_t i = 0; i < count; i++) to[i] = value;
  return to;
}

wchar_t *wmemchr(const wchar_t *text, wchar_t wanted, size_t count) {
  for (; count > 0; count--, text++) {
    if (*text == wanted) return (wchar_t *)text;
  }
  return NULL;
}

int wmemcmp(const wchar_t *a, const wchar_t *b, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (a[i] != b[i]) return a[i] < b[i] ? -1 : 1;
  }
  return 0;
}
