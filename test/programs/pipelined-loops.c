/* Loops of the kinds that pipeliners get wrong, each at every trip count up to past twice its stages. */
#include <stdio.h>
#include <string.h>

#define LOOP __attribute__((noinline)) static long
#define SIZE 160

static long a[SIZE], b[SIZE];
static double x[SIZE], y[SIZE];

LOOP triad(int n) {
  for (int i = 0; i < n; i++) x[i] = y[i] + 3 * x[i + 1];
  return 0;
}

/* A store of one trip is a load of a later one, at each distance that a prologue spans. */
LOOP carried_through_memory(int n) {
  for (int i = 0; i < n; i++) x[i + 5] = x[i] * 0.5 + y[i];
  for (int i = 0; i < n; i++) a[i + 9] = a[i] * b[i] % 1000;
  return 0;
}

LOOP swap_chain(int n) {
  long p = 1, q = 2, r = 3, s = 3;
  for (int i = 0; i < n; i++) {
    long t = p;
    p = q, q = t;
    b[i] = r + p;
    r = s, s = a[i] * a[i];
  }
  return p * 1000 + q * 100 + r + s;
}

LOOP same_value_two_starts(int n) {
  long p = 5, q = 7;
  for (int i = 0; i < n; i++) {
    b[i] = p - 2 * q;
    p = q = a[i] * 3;
  }
  return p + q;
}

LOOP conditional_update(int n) {
  long best = -1, where = -1, count = 0;
  for (int i = 0; i < n; i++) {
    if (a[i] > best) best = a[i], where = i;
    if (a[i] & 1) b[count++] = a[i];
  }
  return best * 10000 + where * 100 + count;
}

LOOP invariant_condition(int n) {
  int odd = n & 1, flag = 0;
  for (int i = 0; i < n; i++) {
    flag = odd ? a[i] > 9 : !flag;
    if (flag) x[i] /= y[i];
  }
  return flag;
}

LOOP early_exit_with_values(int n) {
  long sum = 0, last = 0;
  int i;
  a[n] = -1;
  for (i = 0; i < SIZE; i++) {
    last = a[i] * a[i];
    if (a[i] < 0) break;
    b[i] = sum += last;
  }
  return sum + last + i;
}

LOOP floating_exit(int n) {
  const double *p = y;
  y[n] = 1000;
  while (*p * *p + 1 < 5000) p++;
  return p - y;
}

LOOP indirect_exit(int n) {
  long i = 0, *volatile table = b;
  const long *t = table;
  a[n] = SIZE - 1, b[SIZE - 1] = -5;
  while (t[a[i]] != -5) i++;
  return i;
}

LOOP chase(int n) {
  static struct node { struct node *next; long value; } nodes[SIZE];
  for (int i = 0; i < n; i++) nodes[i] = (struct node){i + 1 < n ? nodes + i + 1 : 0, a[i]};
  long sum = 0;
  for (struct node *p = n ? nodes : 0; p; p = p->next) sum = sum * 3 % 1001 + p->value;
  return sum;
}

__attribute__((noinline)) static void scatter(long *to, const long *from, const long *index, int n) {
  for (int i = 0; i < n; i++) to[index[i]] = from[i] * from[i + 1] % 97;
}

LOOP stores_that_hit_loads(int n) {
  long index[SIZE];
  for (int i = 0; i < n; i++) index[i] = i + 1 + i % 3;
  scatter(b, a, index, n);
  scatter(a, a, index, n);
  return 0;
}

LOOP guarded_division(int n) {
  long sum = 0;
  for (int i = 0; i < n; i++)
    if (a[i] % 4) sum += b[i] / (a[i] % 4);
  return sum;
}

LOOP guarded_load(int n) {
  const long *pointers[SIZE];
  long sum = 0;
  for (int i = 0; i < n; i++) pointers[i] = i % 3 ? a + i : 0;
  for (int i = 0; i < n; i++) {
    if (pointers[i] && *pointers[i] == 22) break;
    sum++;
  }
  return sum;
}

/* The undefined part of the word may be a NaT that speculation left behind. */
LOOP insert_into_undefined(int n) {
  struct { unsigned low : 5, high : 9; } word;
  floating_exit(n);
  word.high = n;
  *(volatile __typeof__(word) *)b = word;
  b[0] = ((__typeof__(word) *)memcpy(&word, b, sizeof word))->high;
  return 0;
}

#define ENTRY(loop) {#loop, loop}

int main(void) {
  static const struct { const char *name; long (*loop)(int); } loops[] = {
      ENTRY(triad), ENTRY(swap_chain), ENTRY(same_value_two_starts), ENTRY(conditional_update),
      ENTRY(invariant_condition), ENTRY(early_exit_with_values), ENTRY(floating_exit), ENTRY(indirect_exit),
      ENTRY(chase), ENTRY(stores_that_hit_loads), ENTRY(guarded_division), ENTRY(guarded_load),
      ENTRY(insert_into_undefined), ENTRY(carried_through_memory),
  };
  for (unsigned which = 0; which < sizeof loops / sizeof *loops; which++) {
    unsigned long digest = 0;
    for (int n = 0; n < 70; n++) {
      for (int i = 0; i < SIZE; i++) a[i] = i * 7 % 23, b[i] = i, x[i] = i % 5, y[i] = 1 + i % 8;
      digest = digest * 31 + loops[which].loop(n);
      for (int i = 0; i < SIZE; i++) digest = digest * 31 + a[i] + 3 * b[i] + (long)(x[i] * 64);
    }
    printf("%s %lx\n", loops[which].name, digest);
  }
  return 0;
}
