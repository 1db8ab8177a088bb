/* Temporary files go in the working folder, the one place that a simulated program can always reach. */
#include <fcntl.h>
#include <stdio.h>

#include "../system/system.h"

static int is_unused(const char *name) {
  long descriptor = __builtin_syscall(SYS_OPEN, (long)name, O_RDONLY, 0, 0);
  if (descriptor >= 0) system_call(SYS_CLOSE, descriptor, 0, 0);
  return descriptor == -ENOENT;
}

char *tmpnam(char *name) {
  static char shared[L_tmpnam];
  static unsigned serial;
  if (!name) name = shared;
  for (int tries = 0; tries < TMP_MAX; tries++) {
    sprintf(name, "epicc-%x.tmp", serial++);
    if (is_unused(name)) return name;
  }
  return NULL;
}

FILE *tmpfile(void) {
  char name[L_tmpnam];
  while (tmpnam(name)) {
    FILE *stream = fopen(name, "w+x");
    if (stream) system_call(SYS_UNLINK, (long)name, 0, 0);
    /* Another program may have taken the name since. */
    if (stream || errno != EEXIST) return stream;
  }
  return NULL;
}
