/* The sieve of Eratosthenes, counting the primes below 10,000. */
#include "../benchmark.h"

#define LIMIT 10000

KERNEL int kernel(char *composite, int limit) {
  int primes = 0;
  for (int p = 2; p * p < limit; p++)
    if (!composite[p])
      for (int multiple = p * p; multiple < limit; multiple += p) composite[multiple] = 1;
  for (int n = 2; n < limit; n++)
    if (!composite[n]) primes++;
  return primes;
}

int main(void) {
  static char composite[LIMIT];
  return report_integer("sieve", kernel(composite, LIMIT), 1229);
}
