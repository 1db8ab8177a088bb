/* The Levenshtein distance between two strings, keeping one row of the table. */
#include "../benchmark.h"

#define SHORT 40
#define LONG 150

KERNEL int kernel(const char *a, int a_length, const char *b, int b_length, int *row) {
  for (int j = 0; j <= b_length; j++) row[j] = j;
  for (int i = 1; i <= a_length; i++) {
    int diagonal = row[0];
    row[0] = i;
    for (int j = 1; j <= b_length; j++) {
      int best = diagonal + (a[i - 1] != b[j - 1]);
      if (row[j] + 1 < best) best = row[j] + 1;
      if (row[j - 1] + 1 < best) best = row[j - 1] + 1;
      diagonal = row[j];
      row[j] = best;
    }
  }
  return row[b_length];
}

int main(void) {
  static char a[SHORT + 1], b[LONG + 1];
  static int row[LONG + 1];
  uint32_t hash = 0;
  fill_text(a, SHORT + 1);
  fill_text(b, LONG + 1);
  check(kernel("kitten", 6, "sitting", 7, row) == 3);
  kernel(a, SHORT, b, LONG, row);
  for (int j = 0; j <= LONG; j++) hash = mix(hash, row[j]);
  return report_integer("edit-distance", hash, 0x64604923);
}
