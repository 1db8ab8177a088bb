/* _Atomic objects, and the __sync and __atomic builtins at each size. */
#include <stdio.h>

#define SHOW(value) printf("%lld ", (long long)(value))
#define EXERCISE(type)                                                                      \
  do {                                                                                      \
    type cell = -5, expected = 1;                                                           \
    SHOW(__sync_fetch_and_add(&cell, 2)); SHOW(__sync_sub_and_fetch(&cell, 100));           \
    SHOW(__sync_val_compare_and_swap(&cell, (type)-103, -7));                               \
    SHOW(__sync_bool_compare_and_swap(&cell, 0, 1));                                        \
    SHOW(__atomic_nand_fetch(&cell, 12, __ATOMIC_SEQ_CST));                                 \
    SHOW(__atomic_compare_exchange_n(&cell, &expected, 3, 0, 5, 5)); SHOW(expected);        \
    SHOW(__atomic_compare_exchange_n(&cell, &expected, 3, 0, 5, 5));                        \
    SHOW(__atomic_exchange_n(&cell, -1, __ATOMIC_ACQ_REL));                                 \
    SHOW(__atomic_load_n(&cell, __ATOMIC_ACQUIRE));                                         \
    __sync_lock_release(&cell);                                                             \
    printf("%d\n", (int)cell);                                                              \
  } while (0)

int main(void) {
  EXERCISE(signed char);
  EXERCISE(unsigned short);
  EXERCISE(int);
  EXERCISE(long long);
  _Atomic short counter = -3;
  _Atomic(const char *) text = "abc";
  counter *= 7;
  counter += *text++;
  __sync_synchronize();
  printf("%d %s\n", counter, text);
  return 0;
}
