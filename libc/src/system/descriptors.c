#include <unistd.h>

#include "system.h"

ssize_t read(int descriptor, void *bytes, size_t count) {
  return system_call(SYS_READ, descriptor, (long)bytes, (long)count);
}

ssize_t write(int descriptor, const void *bytes, size_t count) {
  return system_call(SYS_WRITE, descriptor, (long)bytes, (long)count);
}

off_t lseek(int descriptor, off_t offset, int whence) { return seek_descriptor(descriptor, offset, whence); }

int close(int descriptor) { return (int)system_call(SYS_CLOSE, descriptor, 0, 0); }

/* No descriptor is a terminal, so that a program behaves alike wherever its output goes. */
int isatty(int descriptor) {
  errno = descriptor < 0 ? EBADF : ENOTTY;
  return 0;
}
