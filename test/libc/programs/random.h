/* A generator that owes nothing to the library, and a count that an argument may raise for a long run. */
#include <stdlib.h>

static unsigned long long random_bits(void) {
  static unsigned long long state = 88172645463325252ULL;
  state ^= state << 13;
  state ^= state >> 7;
  return state ^= state << 17;
}

static int below(int limit) { return (int)((unsigned)(random_bits() >> 33) % limit); }

#define ROUNDS(usual) (argc > 1 ? atoi(argv[1]) : (usual))
