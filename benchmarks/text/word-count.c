/* Count the lines, words and characters of a text. */
#include "../benchmark.h"

#define SIZE 4000

struct counts {
  int lines, words, characters;
};

KERNEL void kernel(const char *text, struct counts *counts) {
  int in_word = 0;
  for (; *text; text++) {
    counts->characters++;
    if (*text == '\n') counts->lines++;
    if (*text == ' ' || *text == '\n' || *text == '\t') {
      in_word = 0;
    } else if (!in_word) {
      in_word = 1;
      counts->words++;
    }
  }
}

int main(void) {
  static char text[SIZE];
  struct counts counts = {0, 0, 0};
  int lines = 0, word_ends = 0;
  fill_text(text, SIZE);
  kernel(text, &counts);
  for (int i = 0; i < SIZE - 1; i++) {
    lines += text[i] == '\n';
    word_ends += text[i] > ' ' && text[i + 1] <= ' ';
  }
  uint32_t hash = mix(mix(counts.lines, counts.words), counts.characters);
  return report_integer("word-count", hash, mix(mix(lines, word_ends), SIZE - 1));
}
