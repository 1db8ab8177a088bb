#include <stdlib.h>

#include "start.h"

enum { MAX_HANDLERS = 128 };

struct handlers {
  int count;
  void (*list[MAX_HANDLERS])(void);
};

static struct handlers at_exit, at_quick;

static int add(struct handlers *handlers, void (*handler)(void)) {
  if (handlers->count == MAX_HANDLERS) return -1;
  handlers->list[handlers->count++] = handler;
  return 0;
}

/* Newest first. A handler may add more. */
static void run(struct handlers *handlers) {
  while (handlers->count > 0) handlers->list[--handlers->count]();
}

static void run_exit_handlers(void) { run(&at_exit); }

int atexit(void (*handler)(void)) {
  __run_exit_handlers = run_exit_handlers;
  return add(&at_exit, handler);
}

int at_quick_exit(void (*handler)(void)) { return add(&at_quick, handler); }

void quick_exit(int status) {
  run(&at_quick);
  _Exit(status);
}
