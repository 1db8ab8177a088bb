/* The program's beginning and end. The target's _start calls __start_program. */
#include "start.h"

#include "../system/system.h"

int main(int, char **, char **);

char **__environment;
void (*__run_exit_handlers)(void);
void (*__flush_at_exit)(void);

__attribute__((noreturn)) void _Exit(int status) {
  for (;;) __builtin_syscall(SYS_EXIT, status, 0, 0, 0);
}

__attribute__((noreturn)) void _exit(int status) { _Exit(status); }

__attribute__((noreturn)) void exit(int status) {
  if (__run_exit_handlers) __run_exit_handlers();
  if (__flush_at_exit) __flush_at_exit();
  _Exit(status);
}

__attribute__((noreturn)) void __start_program(int argc, char **argv, char **envp) {
  __environment = envp;
  exit(main(argc, argv, envp));
}
