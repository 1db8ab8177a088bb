/* One loop of each kind that a code schema treats differently, at every short trip count and a long one. */
#include <stdint.h>
#include <unistd.h>

#define LOOP __attribute__((noipa)) static
#define SIZE 48

struct node {
  struct node *next;
  uint32_t value;
};

static uint32_t words[SIZE], counts[8], *places[SIZE], hash;
static double reals[SIZE];
static struct node nodes[SIZE];
static unsigned char text[SIZE], copy[SIZE];

LOOP double dot(const double *a, const double *b, int n) {
  double sum = 0;
  for (int i = 0; i < n; i++) sum += a[i] * b[i];
  return sum;
}

/* Values that are carried over one, two and three iterations, and that are read after the loop. */
LOOP uint32_t filter(uint32_t *restrict out, const unsigned char *restrict in, int n) {
  uint32_t a = 1, b = 2, c = 3;
  for (int i = 0; i < n; i++) {
    uint32_t next = in[i] * 77u;
    out[i] = (next + a * 3) * b ^ c;
    c = b, b = a, a = next;
  }
  return a + 2 * b + 4 * c;
}

LOOP int find(const unsigned char *s, int wanted) {
  int i = 0;
  while (s[i] && s[i] != wanted) i++;
  return i;
}

LOOP void copy_text(unsigned char *to, const unsigned char *from) {
  while ((*to++ = *from++)) continue;
}

LOOP uint32_t walk(const struct node *node, uint32_t divisor) {
  uint32_t sum = 0;
  for (; node; node = node->next) sum += divisor && node->value & 1 ? node->value / divisor : 1;
  return sum;
}

/* Some of the pointers name what the previous iteration has just stored. */
LOOP void gather(uint32_t *out, uint32_t *const *from, int n) {
  for (int i = 0; i < n; i++) out[i] = *from[i] * *from[i] + 1;
}

LOOP void tally(uint32_t *bins, unsigned char *bytes, int n) {
  for (int i = 0; i < n; i++) bins[bytes[i] & 7] -= i, bytes[i] ^= 0x90;
}

/* More values than eight registers hold. */
LOOP uint32_t crowd(const uint32_t *in, int n) {
  uint32_t a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7, h = 8, k = 9;
  for (int i = 0; i < n; i++) {
    a += in[i], b ^= a, c -= b, d = c - d, e |= d & 9, f += e < a, g += f > h ? c : 1, h += g, k -= in[i] < h;
  }
  return a + b + c + d + e + f + g + h + k;
}

static void mix(uint32_t value) { hash = hash * 33 + (hash >> 27) + value; }

int main(void) {
  for (int trips = 0; trips <= 13; trips++) {
    int n = trips < 13 ? trips : SIZE - 1;
    for (int i = 0; i < SIZE; i++) {
      text[i] = i < n ? 1 + i * 37 % 111 : 0;
      reals[i] = i - n;
      places[i] = &words[i % 3 ? SIZE - 1 - i : i - (i > 0)];
      nodes[i] = (struct node){i + 1 < n ? &nodes[i + 1] : 0, 1000 * text[i] + i};
    }
    mix((int)dot(reals, reals + 1, n));
    mix(filter(words, text, n));
    mix(find(text, 0) + 64 * find(text, 75));
    copy_text(copy, text);
    mix(walk(nodes, n % 4));
    gather(words, places, n);
    tally(counts, copy, n);
    mix(crowd(words, n));
    for (int i = 0; i < SIZE; i++) mix(words[i] + copy[i] + counts[i & 7]);
  }
  char line[9] = {[8] = '\n'};
  for (int i = 0; i < 8; i++) line[i] = "0123456789abcdef"[hash >> 4 * i & 15];
  return write(1, line, sizeof line) != sizeof line;
}
