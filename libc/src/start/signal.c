/* Handlers run only for raise and abort. A fault ends the program. */
#include <signal.h>

#include "../system/system.h"

static __sighandler_t handlers[_NSIG];

static int send_to_self(int number) {
  return (int)system_call(SYS_KILL, system_call(SYS_GETPID, 0, 0, 0), number, 0);
}

__sighandler_t signal(int number, __sighandler_t handler) {
  if (number <= 0 || number >= _NSIG || number == SIGKILL) {
    errno = EINVAL;
    return SIG_ERR;
  }
  __sighandler_t previous = handlers[number];
  handlers[number] = handler;
  return previous;
}

static int deliver(int number) {
  if (number <= 0 || number >= _NSIG || handlers[number] == SIG_DFL) return send_to_self(number);
  if (handlers[number] != SIG_IGN) handlers[number](number);
  return 0;
}

int raise(int number) { return deliver(number); }

__attribute__((noreturn)) void abort(void) {
  deliver(SIGABRT);
  send_to_self(SIGABRT);
  for (;;) __builtin_syscall(SYS_EXIT, 128 + SIGABRT, 0, 0, 0);
}
