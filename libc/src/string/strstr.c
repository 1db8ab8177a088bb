#include <string.h>

char *strstr(const char *text, const char *wanted) {
  for (;; text++) {
    size_t matched = 0;
    while (wanted[matched] && text[matched] == wanted[matched]) matched++;
    if (!wanted[matched]) return (char *)text;
    if (!text[matched]) return NULL;
  }
}
