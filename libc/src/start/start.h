#ifndef LIBC_START_H
#define LIBC_START_H

extern char **__environment;

/* Set by atexit and by stdio when they are first used, so that other programs are linked without them. */
extern void (*__run_exit_handlers)(void);
extern void (*__flush_at_exit)(void);

#endif
