/* Walk a list of accounts, charging the open ones that are overdrawn by the terms that each points to. */
#include "../benchmark.h"

#define N 500

struct terms {
  int fee, limit;
};

struct account {
  struct account *next;
  const struct terms *terms;
  int balance;
  char open;
};

KERNEL int kernel(struct account *account) {
  int charged = 0;
  for (; account != NULL; account = account->next) {
    if (account->open && account->balance < account->terms->limit) {
      account->balance -= account->terms->fee;
      charged++;
    }
  }
  return charged;
}

int main(void) {
  static const struct terms terms[3] = {{5, 0}, {12, -200}, {1, 300}};
  static struct account accounts[N];
  static int order[N];
  uint32_t hash = 0;
  fill_permutation(order, N);
  for (int i = 0; i < N; i++) {
    struct account *account = &accounts[order[i]];
    account->next = i + 1 < N ? &accounts[order[i + 1]] : NULL;
    account->open = random_int(0, 7) != 0;
    account->terms = account->open ? &terms[random_int(0, 2)] : NULL;
    account->balance = random_int(-1000, 1000);
  }
  for (int month = 0; month < 6; month++) hash = mix(hash, kernel(&accounts[order[0]]));
  for (int i = 0; i < N; i++) hash = mix(hash, accounts[i].balance);
  return report_integer("list-update", hash, 0x5a21b016);
}
