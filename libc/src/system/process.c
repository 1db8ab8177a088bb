#include <sched.h>
#include <unistd.h>

#include "system.h"

pid_t getpid(void) { return (pid_t)system_call(SYS_GETPID, 0, 0, 0); }

/* There is one thread, and so nothing to yield to. */
int sched_yield(void) { return 0; }

void *sbrk(__PTRDIFF_TYPE__ increment) {
  char *old_end = set_break(NULL);
  if (set_break(old_end + increment) == old_end + increment) return old_end;
  errno = ENOMEM;
  return (void *)-1;
}
