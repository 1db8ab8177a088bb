/* Count the occurrences of a pattern in a text, by the Knuth-Morris-Pratt algorithm. */
#include "../benchmark.h"

#define SIZE 3000
#define PATTERN 6

KERNEL int kernel(const uint8_t *text, int size, const uint8_t *pattern, int length) {
  int border[PATTERN + 1] = {0};
  int found = 0;
  for (int i = 1, matched = 0; i < length; i++) {
    while (matched > 0 && pattern[i] != pattern[matched]) matched = border[matched];
    if (pattern[i] == pattern[matched]) matched++;
    border[i + 1] = matched;
  }
  for (int i = 0, matched = 0; i < size; i++) {
    while (matched > 0 && text[i] != pattern[matched]) matched = border[matched];
    if (text[i] == pattern[matched]) matched++;
    if (matched == length) {
      found++;
      matched = border[matched];
    }
  }
  return found;
}

int main(void) {
  static uint8_t text[SIZE];
  static const uint8_t pattern[] = "abacab";
  int expected = 0;
  fill_bytes(text, SIZE, 'a', 'c');
  for (int i = 0; i + PATTERN <= SIZE; i++) {
    int same = 0;
    while (same < PATTERN && text[i + same] == pattern[same]) same++;
    expected += same == PATTERN;
  }
  check(expected > 0);
  return report_integer("substring-search", kernel(text, SIZE, pattern, PATTERN), expected);
}
