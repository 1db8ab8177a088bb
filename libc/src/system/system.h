/* System calls, by Linux/IA-64's numbers. The library calls no function whose name a program may take for its own. */
#ifndef LIBC_SYSTEM_H
#define LIBC_SYSTEM_H

#include <errno.h>

enum {
  SYS_EXIT = 1025,
  SYS_READ = 1026,
  SYS_WRITE = 1027,
  SYS_OPEN = 1028,
  SYS_CLOSE = 1029,
  SYS_UNLINK = 1032,
  SYS_LSEEK = 1040,
  SYS_GETPID = 1041,
  SYS_KILL = 1053,
  SYS_RENAME = 1054,
  SYS_BRK = 1060,
  SYS_GETTIMEOFDAY = 1087
};

/* Turns a negated error number into -1 and errno. */
static inline long checked(long result) {
  if (result >= 0) return result;
  errno = (int)-result;
  return -1;
}

static inline long system_call(long number, long a, long b, long c) {
  return checked(__builtin_syscall(number, a, b, c, 0));
}

/* The fourth argument is the offset's upper half, which a 32-bit program has no other place for. */
static inline long seek_descriptor(int descriptor, long offset, int whence) {
  return checked(__builtin_syscall(SYS_LSEEK, descriptor, offset, whence, offset < 0 ? -1 : 0));
}

/* Gives the end of the heap as it then is: a failure is reported only by its not having moved. */
static inline char *set_break(char *end) { return (char *)__builtin_syscall(SYS_BRK, (long)end, 0, 0, 0); }

#endif
