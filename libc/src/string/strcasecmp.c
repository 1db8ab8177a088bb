#include <ctype.h>
#include <strings.h>

static int compare_folded(const char *a, const char *b, size_t limit) {
  for (; limit > 0; limit--, a++, b++) {
    int difference = tolower((unsigned char)*a) - tolower((unsigned char)*b);
    if (difference || !*a) return difference;
  }
  return 0;
}

int strcasecmp(const char *a, const char *b) { return compare_folded(a, b, (size_t)-1); }

int strncasecmp(const char *a, const char *b, size_t limit) { return compare_folded(a, b, limit); }
