/* Misaligned members, reached directly, through arrays and through nested structs. */
#include <stdio.h>

struct inner { short s; double d; };
struct __attribute__((packed)) record { char tag; int number; float ratio; long long list[2]; struct inner inner; long double wide; };
#pragma pack(push, 2)
struct halves { char tag; int number; };
#pragma pack(pop)
typedef int loose_int __attribute__((aligned(1)));

static double total(struct inner value) { return value.s + value.d; }

int main(void) {
  struct record records[2] = {{1, 2, 0.5f, {3, -4}, {5, 6.25}, 7.5L}};
  struct record *second = &records[1];
  *second = records[0];
  for (int i = 0; i < 2; i++) second->list[i] *= 0x100000001LL;
  second->number -= 5;
  second->ratio *= 3;
  second->wide += second->inner.d;
  printf("%d %g %lld %lld %g %Lg\n", second->number, second->ratio, second->list[0], second->list[1],
         total(second->inner), second->wide);
  char bytes[8] = {0};
  *(loose_int *)(bytes + 1) = 0x04030201;
  printf("%d %d %d\n", bytes[1], bytes[4], (int)sizeof(struct halves));
  _Alignas(64) char aligned[3] = "ab";
  printf("%d %s\n", (int)((unsigned long)aligned % 64), aligned);
  return 0;
}
