#ifndef _UNISTD_H
#define _UNISTD_H

#include <bits/posix-types.h>

#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2

ssize_t read(int, void *, size_t);
ssize_t write(int, const void *, size_t);
off_t lseek(int, off_t, int);
int close(int);
int unlink(const char *);
int isatty(int);
pid_t getpid(void);
void *sbrk(__PTRDIFF_TYPE__);
void _exit(int) __NORETURN;

extern char *optarg;
extern int optind, opterr, optopt;
int getopt(int, char *const *, const char *);

#endif
