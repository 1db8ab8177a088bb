/* Read comma-separated signed decimal numbers with a small switch on each character. */
#include "../benchmark.h"

#define NUMBERS 500

KERNEL int kernel(const char *text, int32_t *numbers) {
  int count = 0, negative = 0;
  int32_t value = 0;
  for (char c; (c = *text++) != '\0';) {
    switch (c) {
    case ' ':
      break;
    case '-':
      negative = 1;
      break;
    case ',':
    case '\n':
      numbers[count++] = negative ? -value : value;
      value = negative = 0;
      break;
    default:
      value = value * 10 + (c - '0');
    }
  }
  return count;
}

int main(void) {
  static char text[8 * NUMBERS + 1];
  static int32_t original[NUMBERS], parsed[NUMBERS];
  char *end = text;
  fill_ints(original, NUMBERS, -9999, 9999);
  for (int i = 0; i < NUMBERS; i++) {
    int size = original[i] < 0 ? -original[i] : original[i];
    *end++ = original[i] < 0 ? '-' : ' ';
    for (int unit = 1000; unit > 0; unit /= 10)
      if (size >= unit || unit == 1) *end++ = (char)('0' + size / unit % 10);
    *end++ = i % 8 == 7 ? '\n' : ',';
  }
  check(kernel(text, parsed) == NUMBERS);
  return report_integer("parse-numbers", hash_ints(parsed, NUMBERS), hash_ints(original, NUMBERS));
}
