#include <bits/common.h>

int strcmp(const char *a, const char *b) {
  while (*a && *a == *b) a++, b++;
  return (unsigned char)*a - (unsigned char)*b;
}

int strncmp(const char *a, const char *b, size_t limit) {
  for (; limit > 0; limit--, a++, b++) {
    if (!*a || *a != *b) return (unsigned char)*a - (unsigned char)*b;
  }
  return 0;
}
