#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "system.h"

int open(const char *path, int flags, ...) {
  va_list args;
  va_start(args, flags);
  mode_t mode = flags & O_CREAT ? va_arg(args, mode_t) : 0;
  va_end(args);
  return (int)system_call(SYS_OPEN, (long)path, flags, mode);
}

int creat(const char *path, mode_t mode) {
  return (int)system_call(SYS_OPEN, (long)path, O_WRONLY | O_CREAT | O_TRUNC, mode);
}

int unlink(const char *path) { return (int)system_call(SYS_UNLINK, (long)path, 0, 0); }

int remove(const char *path) { return (int)system_call(SYS_UNLINK, (long)path, 0, 0); }

int rename(const char *from, const char *to) { return (int)system_call(SYS_RENAME, (long)from, (long)to, 0); }
