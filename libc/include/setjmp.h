#ifndef _SETJMP_H
#define _SETJMP_H

typedef long jmp_buf[70] __attribute__((__aligned__(16)));

int setjmp(jmp_buf) __attribute__((__returns_twice__));
int _setjmp(jmp_buf) __attribute__((__returns_twice__));
void longjmp(jmp_buf, int) __attribute__((__noreturn__));
void _longjmp(jmp_buf, int) __attribute__((__noreturn__));

/* Signals are never blocked, so there is no mask to save. */
typedef jmp_buf sigjmp_buf;
#define sigsetjmp(buffer, save_mask) setjmp(buffer)
#define siglongjmp longjmp

#endif
