/* Switches, jumps into and out of blocks, short circuits and computed gotos. */
#include <stdio.h>

static int classify(long long value) {
  switch (value) {
  case -1: return 1;
  case 0 ... 9: return 2;
  default: value = 0;
  case 1000 ... 1000000: return 3 + (value == 0);
  case 1LL << 40: return 5;
  }
}

static int unrolled_sum(const int *p, int count) {
  int sum = 0, rounds = (count + 2) / 3;
  switch (count % 3) {
    do {
    case 0: sum += *p++;
    case 2: sum += *p++;
    case 1: sum += *p++;
    } while (--rounds > 0);
  }
  return sum;
}

static int interpret(const char *code) {
  static void *const actions[] = {&&stop, &&increment, &&twice};
  int value = 0;
  goto *actions[*code++ - '0'];
increment: value++; goto *actions[*code++ - '0'];
twice: value *= 2; goto *actions[*code++ - '0'];
stop: return value;
}

static int trace(int value) { printf("[%d]", value); return value; }
void never_defined(void);

int main(void) {
  long long values[] = {-1, 9, 10, 1000, 1000001, 1LL << 40};
  for (int i = 0; i < 6; i++) printf("%d ", classify(values[i]));
  int numbers[] = {1, 2, 4, 8, 16};
  printf("%d %d %d\n", unrolled_sum(numbers, 4), unrolled_sum(numbers, 5), interpret("1121220"));
  printf(" %d\n", (trace(0) && trace(1)) || (trace(2) && !trace(3)) ? trace(4) : trace(0) ?: trace(6));
  int i = 3;
  goto inside;
  for (i = 0; i < 9; i++) {
    if (i == 5) continue;
    if (__builtin_expect(i == 7, 0)) break;
  inside: printf("%d", i);
  }
  if (0) never_defined();
  printf(" %d\n", ({ __label__ out; int n = 0; for (;;) if (++n > i) goto out; out: n * 2; }));
  return 0;
}
