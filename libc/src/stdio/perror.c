#include <errno.h>
#include <stdio.h>
#include <string.h>

void perror(const char *prefix) {
  if (prefix && *prefix) fprintf(stderr, "%s: %s\n", prefix, strerror(errno));
  else fprintf(stderr, "%s\n", strerror(errno));
}
