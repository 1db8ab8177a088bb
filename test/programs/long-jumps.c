/* setjmp and longjmp across frames, with volatile locals. */
#include <setjmp.h>
#include <stdio.h>

static jmp_buf handler;

static int descend(int depth, int code) {
  if (depth == 0) longjmp(handler, code);
  return descend(depth - 1, code) + 1;
}

int main(void) {
  volatile int attempts = 0;
  int unchanged = 42;
  switch (setjmp(handler)) {
  case 0: puts("first"); break;
  case 1: puts("zero becomes one"); break;
  default: printf("%d %d\n", attempts, unchanged); return 0;
  }
  attempts++;
  return descend(20, attempts == 1 ? 0 : 7);
}
